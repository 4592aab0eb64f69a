// Where the talk stands, and where each step leads.

const DRIFT_S = 0.25;

class Talk {
  index = 0;
  /** "opening" on the very first picture, then "playing" or "stopped" in a slide. A loop never stops. */
  phase = "opening";
  paused = false;
  /** Whether the browser has refused to play this slide's sound. */
  silenced = false;
  #hasBegun = false;

  /** A talk that `follows` is a silent copy of the one in another window. */
  constructor(slides, screen, { changed, failed, follows }) {
    Object.assign(this, { slides, screen, changed, failed, follows });
  }

  /** All that another window needs to show the same picture. */
  get place() {
    return { index: this.index, phase: this.phase, paused: this.paused, time: this.screen.video?.currentTime };
  }

  follow({ index, phase, paused, time = 0 }) {
    if (!this.#hasBegun || index !== this.index || phase !== this.phase) this.#go(index, phase);
    const video = this.screen.video;
    const drift = video && phase === "playing" ? Math.abs(video.currentTime - time) : 0;
    if (drift > (paused ? 0.001 : DRIFT_S)) video.currentTime = time;
    this.pause(paused);
  }

  get slide() {
    return this.slides[this.index];
  }

  /** The share of this slide that has been shown. */
  get played() {
    if (this.phase === "stopped") return 1;
    return Math.min(1, (this.screen.video?.currentTime ?? 0) / this.slide.stop);
  }

  /** Whether the rest of this slide's clip shows nothing new, so that a step need not wait for it. */
  get resting() {
    return (this.screen.video?.currentTime ?? 0) >= this.slide.busy;
  }

  get isStill() {
    return this.phase !== "playing" || this.paused || (!this.slide.loop && !this.slide.advance && this.resting);
  }

  /** The picture on show, by its slide and its number there. A slide at rest shows its last. */
  get frame() {
    const { stop, fps, loop } = this.slide;
    const isOver = this.phase === "stopped" || (!loop && this.resting);
    return { slide: this.index, frame: Math.floor(fps * (isOver ? stop : (this.screen.video?.currentTime ?? 0)) + 0.001) };
  }

  next() {
    const { loop, advance } = this.slide;
    if (this.paused) this.pause(false);
    else if (this.phase === "opening") this.play(0);
    else if (this.phase === "playing" && !loop && !advance && !this.resting) this.stopAt(this.index);
    else if (this.index + 1 < this.slides.length) this.play(this.index + 1);
  }

  back() {
    if (this.index === 0) this.open();
    else this.stopAt(this.index - 1);
  }

  open() {
    // A still first slide has nothing to play, so the first step leaves it.
    const { loop, busy, advance } = this.slides[0];
    if (loop || !(busy || advance)) this.stopAt(0);
    else this.#go(0, "opening");
  }

  play(index) {
    this.#go(index, "playing");
  }

  stopAt(index) {
    this.#go(index, this.slides[index].loop ? "playing" : "stopped");
  }

  pause(paused) {
    this.paused = paused && this.phase === "playing";
    this.#run();
  }

  /** A key or a click in this window allows the sound that the browser refused. */
  allowSound() {
    if (!this.silenced) return;
    this.silenced = false;
    this.#run();
  }

  #go(index, phase) {
    Object.assign(this, { index, phase, paused: false, silenced: false });
    this.#hasBegun = true;
    const showing = this.screen.show(index, phase === "stopped" ? this.slide.stop : 0);
    showing.then((shown) => shown && this.#run(), this.failed);
    this.changed();
  }

  #run() {
    const video = this.screen.video;
    if (video && this.phase === "playing" && !this.paused) this.#start(video);
    else video?.pause();
    this.changed();
  }

  #start(video) {
    video.loop = this.slide.loop;
    video.onended = () => {
      if (video !== this.screen.video || this.follows) return;
      if (this.slide.advance && !this.paused) return this.play(this.index + 1);
      Object.assign(this, { phase: "stopped", paused: false });
      this.changed();
    };
    if (video.ended) return;
    video.muted = this.follows || !this.slide.sound || this.silenced;
    video.play().catch((error) => {
      if (error.name !== "NotAllowedError" || video !== this.screen.video) return;
      // Until the first key or click in its own window, a browser plays only what is silent.
      this.silenced = true;
      this.pause(video.muted);
    });
  }
}
