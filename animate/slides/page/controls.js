// Keys, clicks and swipes go to the talk, and its state goes to the page and to the speaker's window.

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
  speakerWindow: ["s"],
  overview: ["o"],
  live: ["l"],
  escape: ["escape"],
  help: ["?", "h"],
};

const byId = (id) => document.getElementById(id);
const slides = JSON.parse(byId("outline").textContent);
const version = document.body.dataset.version;
const isSpeakers = location.hash === SPEAKER_ADDRESS && opener !== null;
const marks = slides.map(() => byId("progress").appendChild(document.createElement("span")));
const notes = new Notes(byId("notes"));
const talk = new Talk(slides, new Screen(byId("screen"), slides), { changed, failed, follows: isSpeakers });
const link = isSpeakers ? new ToAudience(fromAudience, audienceIsAway) : new ToSpeaker(fromSpeaker);
const overview = new Overview(byId("overview"), slides, talk.screen, (index) => act("jump", index));
const live = new LivePicture(byId("live"), talk, {
  onKey,
  leave: () => (uncovered(), act("escape")),
  explored: (exploration) => link.send({ exploration }),
});
/** Whether the talk was playing when the picture went live, and so plays on afterwards. */
let wasPlaying = false;
/** Whether the screen is blank, and when the talk began. The page's history keeps both through a reload. */
const room = { blank: false, began: null, ...history.state };

/** What changes the audience's picture, from whichever window it is asked. */
const steps = {
  next: () => talk.next(),
  back: () => talk.back(),
  first: () => talk.open(),
  last: () => talk.stopAt(slides.length - 1),
  replay: () => talk.play(talk.index),
  pause: () => talk.pause(!talk.paused),
  blank: () => talk.pause((room.blank = !room.blank) || live.isOn),
  jump,
  live: () => live.exists && setLive(true),
  escape: () => {},
};

function setLive(isOn) {
  if (isOn) wasPlaying = !talk.paused;
  live.show(isOn ? talk.frame : null);
  talk.pause(isOn || !wasPlaying);
}

/** In full screen a browser keeps Esc for itself, unless it is asked for the key. */
function holdEscape() {
  if (live.isOn || overview.isOpen) navigator.keyboard?.lock(["Escape"]).catch(() => {});
  else navigator.keyboard?.unlock();
}

/**
 * Steps go to the audience's window, and the notes and the help to the speaker's if there is one.
 * While the help, a blank screen or the live picture hides the slide, a step only brings it back.
 */
function act(name, index) {
  byId("hint").hidden = true;
  if (overview.isOpen && name !== "fullScreen") {
    byId("overview").close();
    uncovered();
    if (name === "overview" || name === "escape") return;
  }
  if (byId("help").open) {
    byId("help").close();
    if (["help", "next", "back", "escape"].includes(name)) return;
  }
  const isStep = Object.hasOwn(steps, name);
  if (name === "fullScreen") toggleFullScreen();
  else if (isSpeakers) isStep ? link.send({ action: name, index }) : reveal(name);
  else if (name === "speakerWindow") openSpeakerWindow();
  else if (link.isOpen && !isStep) link.send({ action: name });
  else if (name === "jump") jump(index);
  else if (room.blank) steps.blank();
  else if (live.isOn && isStep && name !== "blank") setLive(false);
  else if (isStep) steps[name]();
  else reveal(name);
}

function jump(index) {
  room.blank = false;
  live.show(null);
  if (slides[index]) talk.stopAt(index);
}

/** Show the help, the overview or the notes in this window. The speaker's always has its notes. */
function reveal(name) {
  if (name === "help") byId("help").showModal();
  else if (name === "overview") (overview.open(talk.index), holdEscape());
  else if (name === "notes" && !isSpeakers) byId("notes").hidden = !byId("notes").hidden;
}

function toggleFullScreen() {
  if (document.fullscreenElement) document.exitFullscreen();
  else if (document.fullscreenEnabled) document.body.requestFullscreen().catch(() => {});
}

function openSpeakerWindow() {
  if (link.open()) byId("notes").hidden = true;
  else hint("The browser blocked the speaker's window. Allow pop-ups for this page, and press S again.");
}

function fromSpeaker({ action, index, exploration }) {
  if (exploration) return (live.exploration = exploration);
  byId("notes").hidden = true;
  byId("help").close();
  if (Object.hasOwn(steps, action)) act(action, index);
  tellSpeaker();
}

function tellSpeaker() {
  let warning = "";
  if (!byId("cover").hidden) warning = byId("status").textContent;
  else if (talk.silenced) warning = "The sound is off until you press a key, such as F, in the audience's window.";
  link.send({ version, place: talk.place, room, warning, live: live.place, opening: live.exploration });
}

function fromAudience(message) {
  if (message.action) return act(message.action);
  if (message.exploration) return (live.exploration = message.exploration);
  if (message.version !== version) return notes.warn("The deck has changed. Reload both windows.");
  notes.warn(message.warning);
  Object.assign(room, message.room);
  const wasLive = live.isOn;
  live.show(message.live);
  if (!wasLive) live.exploration = message.opening;
  talk.follow(message.place);
}

function audienceIsAway() {
  notes.warn("The audience's window does not answer. If it was closed, open the deck again and press S.");
}

function onKey(event) {
  const key = event.key.toLowerCase();
  const name = Object.keys(KEYS).find((name) => KEYS[name].includes(key));
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (overview.isOpen && overview.press(key)) return event.preventDefault();
  if (live.takes(event)) return;
  if (!name || (key === "enter" && event.target.matches("button"))) return;
  event.preventDefault();
  // A button that Tab reached would take the space bar too, and keep the buttons on show.
  if (event.target.matches("button")) event.target.blur();
  if (!event.repeat) act(key === " " && event.shiftKey ? "back" : name);
}

function changed() {
  const ready = talk.screen.video !== null;
  if (ready) byId("cover").hidden = true;
  document.body.dataset.state = ready ? `${talk.index + 1} ${talk.paused ? "paused" : talk.phase}` : "loading";
  document.body.classList.toggle("blank", room.blank);
  byId("count").textContent = `${talk.index + 1} / ${slides.length}`;
  if (byId("spoken").textContent !== talk.slide.title) byId("spoken").textContent = talk.slide.title;
  if (!isSpeakers) {
    if (talk.index > 0 || talk.phase === "playing") room.began ??= Date.now();
    history.replaceState(room, "", talk.phase === "opening" ? location.href.split("#")[0] : `#${talk.index + 1}`);
    tellSpeaker();
  }
  notes.show(talk, room, live.isOn);
  holdEscape();
}

function failed() {
  const isWhole = talk.screen.sources[talk.index];
  byId("status").textContent = isWhole
    ? "This browser cannot play the deck's H.264 video."
    : "This slide is missing, since the file is incomplete. Copy it again.";
  byId("cover").hidden = false;
}

function hint(text) {
  Object.assign(byId("hint"), { textContent: text, hidden: false, className: "pill lasting" });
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
  live.show(null);
  if (slides[index]) talk.stopAt(index);
  else talk.open();
  if (room.blank) talk.pause(true);
}

addEventListener("keydown", onKey);
listenToPointer(byId("projection"), byId("tools"), act);
byId("overview").onclose = holdEscape;
// A browser that would not lend its Esc has left full screen by it, and the speaker meant the live picture.
addEventListener("fullscreenchange", () => !navigator.keyboard && !document.fullscreenElement && live.isOn && act("escape"));
for (const each of document.querySelectorAll(".if-live")) each.hidden = !live.exists;
byId("help").onclick = () => byId("help").close();
document.querySelector("[data-action=fullScreen]").hidden = !document.fullscreenEnabled;
markProgress();
if (isSpeakers) {
  document.title = `Speaker: ${document.title}`;
  document.body.classList.add("speaker");
  document.body.dataset.state = "loading";
  byId("notes").hidden = false;
} else {
  for (const kind of ["keyup", "click"]) addEventListener(kind, () => talk.allowSound());
  addEventListener("hashchange", followAddress);
  followAddress();
  byId("hint").hidden = talk.index > 0;
}
const whole = talk.screen.sources.filter(Boolean).length;
if (whole < slides.length) hint(`This file was cut short, and holds ${whole} of ${slides.length} slides. Copy it again.`);
