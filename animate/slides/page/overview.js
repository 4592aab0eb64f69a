// Every slide in small, to jump from. The pictures are taken from the clips when they are first looked at.

const THUMBNAIL_PIXELS = 480;
const MOST_TRIES = 120;

class Overview {
  #drawing = null;

  constructor(dialog, slides, screen, jump) {
    Object.assign(this, { dialog, slides, screen });
    this.cards = slides.map(({ title }, index) => {
      const card = document.createElement("button");
      const [canvas, words] = ["canvas", "span"].map((tag) => card.appendChild(document.createElement(tag)));
      [canvas.width, canvas.height] = [16, 9];
      Object.assign(words, { textContent: title, dir: "auto" }).dataset.number = index + 1;
      card.onclick = () => jump(index);
      return card;
    });
    dialog.append(...this.cards);
  }

  get isOpen() {
    return this.dialog.open;
  }

  open(index) {
    this.dialog.showModal();
    this.cards.forEach((card, each) => card.setAttribute("aria-current", each === index));
    this.cards[index].focus();
    this.#drawing ??= this.#draw(index);
  }

  /** Move the choice by a key, or take it. Returns whether the key has a meaning here. */
  press(key) {
    const [here, last] = [Math.max(0, this.cards.indexOf(document.activeElement)), this.cards.length - 1];
    const columns = this.cards.filter((card) => card.offsetTop === this.cards[0].offsetTop).length;
    const moves = { arrowright: 1, pagedown: 1, arrowleft: -1, pageup: -1, arrowdown: columns, arrowup: -columns, home: -last, end: last };
    if (key === "enter" || key === " ") this.cards[here].click();
    else if (Object.hasOwn(moves, key)) this.cards[Math.min(Math.max(here + moves[key], 0), last)].focus();
    else return false;
    return true;
  }

  /** One clip is decoded at a time, and those near the present slide come first. */
  async #draw(present) {
    for (const index of [...this.slides.keys()].sort((a, b) => Math.abs(a - present) - Math.abs(b - present))) {
      await this.screen.peek(index, this.slides[index].poster, (video) => this.#copy(video, this.cards[index].firstChild));
    }
  }

  async #copy(video, canvas) {
    const scale = THUMBNAIL_PIXELS / Math.max(video.videoWidth, video.videoHeight);
    [canvas.width, canvas.height] = [video.videoWidth * scale, video.videoHeight * scale];
    this.dialog.style.setProperty("--shape", video.videoWidth / video.videoHeight);
    const context = Object.assign(canvas.getContext("2d"), { imageSmoothingQuality: "high" });
    // A video that has just sought may have no picture to give yet, and then draws nothing.
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      context.drawImage(video, 0, 0, canvas.width, canvas.height);
      if (context.getImageData(0, 0, 1, 1).data[3]) return;
      await new Promise(requestAnimationFrame);
    }
  }
}
