// The speaker's notes, with the talk's place and its clock.

class Notes {
  #began = null;

  constructor(panel) {
    this.panel = panel;
    setInterval(() => this.#tick(), 500);
  }

  show({ slides, slide, index, phase, paused }, { blank, began }, isLive) {
    const doing = { opening: "ready", playing: slide.loop ? "looping" : "playing", stopped: "stopped" };
    const coming = slides[index + 1];
    this.#began = began;
    this.#write(".place", `${index + 1} of ${slides.length} · ${blank ? "blank" : isLive ? "live" : paused ? "paused" : doing[phase]}`);
    this.#write("h2", slide.title);
    if (this.#write(".words", slide.notes)) this.panel.scrollTop = 0;
    this.#write("footer", coming ? `Next: ${coming.title}` : "This is the last slide.");
    this.#tick();
  }

  warn(text) {
    this.#write(".warning", text);
  }

  #tick() {
    const seconds = this.#began ? Math.floor((Date.now() - this.#began) / 1000) : 0;
    this.#write(".clock", `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`);
  }

  /** Returns whether the text is new. */
  #write(selector, text) {
    const part = this.panel.querySelector(selector);
    if (part.textContent === text) return false;
    Object.assign(part, { textContent: text, scrollTop: 0 });
    return true;
  }
}
