// The pictures. A clip is shown only once its frame is decoded, over the one before, so nothing flashes.

const DISSOLVE_MS = 160;

function decode(base64) {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(base64);
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Move a clip's bytes out of the page, and return their address, or null if the file ends before they do. */
function unpack({ bytes }, index) {
  const pieces = [...document.querySelectorAll(`[data-clip="${index}"]`)].map((element) => {
    element.remove();
    const text = element.textContent.split("<")[0];
    return new Blob([decode(text.slice(0, text.length - (text.length % 4)))]);
  });
  const clip = new Blob(pieces, { type: "video/mp4" });
  return clip.size === bytes ? URL.createObjectURL(clip) : null;
}

/** Browsers allow few decoders at once, so a clip that is done with gives its own back. */
function release(video) {
  video.remove();
  video.removeAttribute("src");
  video.load();
}

class Screen {
  /** The clip in front, or null while the one last asked for is being decoded. */
  video = null;
  #latest = null;

  constructor(element, slides) {
    this.element = element;
    this.sources = slides.map(unpack);
  }

  /** Show clip `index` paused at `time`. Resolves to false if a later request overtook this one. */
  async show(index, time) {
    this.video?.pause();
    this.video = null;
    const video = (this.#latest = document.createElement("video"));
    await this.#load(video, index, time);
    if (video !== this.#latest) {
      release(video);
      return false;
    }
    const behind = [...this.element.children];
    this.element.append((this.video = video));
    video.animate({ opacity: [0, 1] }, DISSOLVE_MS).finished.then(() => behind.forEach(release));
    return true;
  }

  /** Let `look` see clip `index` at `time`, off the screen. A clip that cannot be played is passed over. */
  async peek(index, time, look) {
    const video = document.createElement("video");
    await this.#load(video, index, time).then(() => look(video), () => {});
    release(video);
  }

  #load(video, index, time) {
    return new Promise((resolve, reject) => {
      video.onloadedmetadata = () => (video.currentTime = time);
      video.onseeked = resolve;
      video.onerror = reject;
      Object.assign(video, { playsInline: true, disablePictureInPicture: true, preload: "auto" });
      video.src = this.sources[index] ?? "";
    });
  }
}
