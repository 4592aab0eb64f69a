// "Copy as key". The server writes the key, since only it can try the key out against the file.

import { byId } from "./dom.js";
import { onScreen, send } from "./socket.js";
import { change, entriesOf, on } from "./state.js";
import { goTo, pause } from "./transport.js";

const [shown, note] = [byId("key"), byId("key-note")];
let deliver = null;
let awaited = null; // the time of the key that was copied last

export async function copy() {
  pause();
  if (!send({ type: "key", ...onScreen() })) return;
  const answer = new Promise((resolve) => (deliver = resolve));
  const copied = await toClipboard(answer);
  const { text, at, notes } = await answer;
  awaited = at;
  Object.assign(shown, { textContent: text, hidden: !text });
  if (!copied) getSelection().selectAllChildren(shown);
  const paste = copied ? "Copied. Paste it" : "Copy this, and paste it";
  const advice = `${paste} at the end of the file: it arrives at ${at} s.`;
  note.textContent = [...(text ? [advice] : []), ...notes].join(" ");
}

async function toClipboard(answer) {
  const text = answer.then(({ text }) => (text ? new Blob([text], { type: "text/plain" }) : Promise.reject()));
  text.catch(() => {}); // without a clipboard, nothing else would handle it
  try {
    // As a promise, because Safari allows the write only during the click itself.
    await navigator.clipboard.write([new ClipboardItem({ "text/plain": text })]);
    return true;
  } catch {
    return false;
  }
}

byId("copy").onclick = copy;
on("key", (answer) => deliver(answer));
// Once the key is in the file, the film shows the view by itself.
on("film", () => {
  if (!entriesOf("key").some(({ at }) => at === awaited)) return;
  change({});
  goTo(awaited);
  awaited = null;
});
on("film changes", () => {
  shown.hidden = true;
  note.textContent = "";
});
