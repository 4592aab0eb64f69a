// The speaker's notes: beside the picture, or in a window of their own that the audience does not see.

class Notes {
  #window = null;
  #began = null;

  constructor(panel) {
    this.panel = panel;
    this.views = [panel];
    setInterval(() => this.#tick(), 500);
    addEventListener("pagehide", () => this.#window?.close());
  }

  toggle() {
    this.panel.hidden = !this.panel.hidden;
  }

  /** Open the notes' own window, whose keys go to `onKey`. */
  detach(onKey) {
    if (this.#window?.closed === false) return this.#window.focus();
    this.#window = open("", "", "popup,width=760,height=560");
    if (!this.#window) return;
    const page = this.#window.document;
    const view = page.importNode(this.panel, true);
    view.hidden = false;
    page.title = `Notes: ${document.title}`;
    page.head.append(page.importNode(document.querySelector("style"), true));
    page.body.append(view);
    page.addEventListener("keydown", onKey);
    this.panel.hidden = true;
    this.views = [this.panel, view];
  }

  show({ slides, slide, index, phase, paused }) {
    if (index > 0 || phase === "playing") this.#began ??= Date.now();
    const doing = { opening: "ready", playing: slide.loop ? "looping" : "playing", stopped: "stopped" };
    const coming = slides[index + 1];
    this.#write(".place", `${index + 1} of ${slides.length} · ${paused ? "paused" : doing[phase]}`);
    this.#write("h2", slide.title);
    this.#write(".words", slide.notes);
    this.#write("footer", coming ? `Next: ${coming.title}` : "This is the last slide.");
    this.#tick();
  }

  #tick() {
    const seconds = this.#began ? Math.floor((Date.now() - this.#began) / 1000) : 0;
    this.#write(".clock", `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`);
  }

  #write(selector, text) {
    for (const part of this.views.map((view) => view.querySelector(selector))) {
      if (part.textContent !== text) Object.assign(part, { textContent: text, scrollTop: 0 });
    }
  }
}
