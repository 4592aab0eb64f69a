// Keys, clicks and swipes go to the talk, and its state goes to the page.

const SWIPE_PIXELS = 50;
const AWAKE_MS = 2000;
// Clickers send the page keys, a full stop for "blank", and F5 for "start the show".
const KEYS = {
  next: ["arrowright", "arrowdown", "pagedown", " ", "enter"],
  back: ["arrowleft", "arrowup", "pageup", "backspace"],
  first: ["home"],
  last: ["end"],
  replay: ["r"],
  pause: ["p"],
  fullScreen: ["f", "f5"],
  blank: ["b", "."],
  notes: ["n"],
  notesWindow: ["s"],
  help: ["?", "h"],
};

const byId = (id) => document.getElementById(id);
const slides = JSON.parse(byId("outline").textContent);
const marks = slides.map(() => byId("progress").appendChild(document.createElement("span")));
const notes = new Notes(byId("notes"));
const talk = new Talk(slides, new Screen(byId("screen"), slides.length), { changed, failed });

const actions = {
  next: () => talk.next(),
  back: () => talk.back(),
  first: () => talk.open(),
  last: () => talk.stopAt(slides.length - 1),
  replay: () => talk.play(talk.index),
  pause: () => talk.pause(!talk.paused),
  blank: () => talk.pause(document.body.classList.toggle("blank")),
  notes: () => notes.toggle(),
  notesWindow: () => notes.detach(onKey),
  help: () => byId("help").showModal(),
  fullScreen() {
    const change = document.fullscreenElement ? document.exitFullscreen() : document.body.requestFullscreen?.();
    // Only a key in this very window may ask for it, not one in the notes' window.
    change?.catch(() => {});
  },
};

/** While the help or a blank screen hides the picture, a step only brings it back. */
function act(name) {
  byId("hint").hidden = true;
  if (byId("help").open) {
    byId("help").close();
    if (["help", "next", "back"].includes(name)) return;
  }
  const hidden = document.body.classList.contains("blank");
  actions[hidden && !name.startsWith("notes") ? "blank" : name]();
}

function onKey(event) {
  const key = event.key.toLowerCase();
  const name = Object.keys(KEYS).find((name) => KEYS[name].includes(key));
  const pressesButton = event.target.matches("button") && [" ", "enter"].includes(key);
  if (!name || pressesButton || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  if (!event.repeat) act(key === " " && event.shiftKey ? "back" : name);
}

function listenToPointer(projection) {
  let downX = null;
  let sleep;
  const wake = () => {
    projection.classList.add("awake");
    clearTimeout(sleep);
    sleep = setTimeout(() => projection.classList.remove("awake"), AWAKE_MS);
  };
  projection.onpointermove = (event) => event.pointerType === "mouse" && wake();
  // A finger cannot hover, so its tap brings up the buttons.
  projection.onclick = (event) => event.pointerType !== "mouse" && wake();
  projection.onpointerdown = (event) => {
    downX = event.button === 0 && event.isPrimary && !event.target.closest("#tools") ? event.clientX : null;
  };
  projection.onpointerup = (event) => {
    if (downX !== null) act(event.clientX - downX > SWIPE_PIXELS ? "back" : "next");
    downX = null;
  };
  for (const button of projection.querySelectorAll("button")) {
    // A clicked button must not take the focus, or the space bar would press it again.
    button.onmousedown = (event) => event.preventDefault();
    button.onclick = () => act(button.dataset.action);
  }
  byId("help").onclick = () => byId("help").close();
}

function changed() {
  const ready = talk.screen.video !== null;
  if (ready) byId("cover").hidden = true;
  document.body.dataset.state = ready ? `${talk.index + 1} ${talk.paused ? "paused" : talk.phase}` : "loading";
  byId("count").textContent = `${talk.index + 1} / ${slides.length}`;
  if (byId("spoken").textContent !== talk.slide.title) byId("spoken").textContent = talk.slide.title;
  notes.show(talk);
  // So that a reloaded page comes back to the same chapter.
  const address = talk.index ? `#${talk.index + 1}` : "";
  if (location.hash !== address) history.replaceState(null, "", address || "#");
}

function failed() {
  byId("status").textContent = "This browser cannot play the deck's H.264 video, or the file is incomplete.";
  byId("cover").hidden = false;
}

function markProgress() {
  marks.forEach((mark, index) => {
    const share = index === talk.index ? talk.played : Number(index < talk.index);
    mark.style.setProperty("--played", `${100 * share}%`);
  });
  requestAnimationFrame(markProgress);
}

function followAddress() {
  const index = Number(location.hash.slice(1)) - 1;
  if (index > 0 && slides[index]) talk.stopAt(index);
  else talk.open();
}

addEventListener("keydown", onKey);
addEventListener("hashchange", followAddress);
listenToPointer(byId("projection"));
followAddress();
markProgress();
byId("hint").hidden = talk.index > 0;
