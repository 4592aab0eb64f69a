// The live picture, which only `petalreel present` has. It is a page of the editor's, in a frame over the clip.

const LOOK_MS = 250;

class LivePicture {
  isOn = false;
  /** What the page in the frame offers, once it has loaded (see preview/page/live.js). */
  #page = null;

  /** `explored` hears of each change that is made in this window, so that the other one can show it too. */
  constructor(frame, talk, { onKey, leave, explored }) {
    Object.assign(this, { frame, talk, exists: "live" in document.body.dataset });
    if (!this.exists) return;
    frame.onload = () => {
      this.#page = frame.contentWindow.connectDeck?.({ leave, explored });
      frame.contentWindow.addEventListener("keydown", onKey);
      if (this.isOn) this.#page?.open(this.place);
    };
    frame.src = `live.html#${new URLSearchParams(location.search).get("secret")}`;
    // While the speaker talks over a slide that has come to rest, its live picture is drawn out of sight.
    setInterval(() => this.isOn || !talk.isStill || this.#page?.prepare(talk.frame), LOOK_MS);
  }

  /** The slide and the frame of it that are live, or null. */
  place = null;

  get exploration() {
    return this.#page?.exploration();
  }

  set exploration(exploration) {
    if (exploration && this.isOn) this.#page?.follow(exploration);
  }

  show(place) {
    if (Boolean(place) === this.isOn) return;
    Object.assign(this, { place, isOn: Boolean(place) });
    document.body.classList.toggle("live", this.isOn);
    if (place) {
      this.#page?.open(place);
      this.frame.focus();
    } else {
      this.#page?.close();
      this.frame.blur();
      focus();
    }
  }

  /** Returns whether the live picture has a use of its own for this key. */
  takes(event) {
    return this.isOn && Boolean(this.#page?.takes(event));
  }
}
