// The line to the server. It reconnects, so a page outlives a restart on the same port.

import { on, state, tell } from "./state.js";

const RETRY_MS = 1000;
const NEWLINE = 10;

let socket = null;
let serial = 0;

export function connect() {
  socket = new WebSocket(`ws://${location.host}/live`);
  socket.binaryType = "arraybuffer";
  socket.onmessage = ({ data }) => {
    const message = typeof data === "string" ? JSON.parse(data) : unpack(data);
    if (message.type === "film" || message.type === "picture") state[message.type] = message;
    tell(message.type, message);
  };
  socket.onclose = () => {
    tell("offline");
    setTimeout(connect, RETRY_MS);
  };
}

export function send(message) {
  const open = socket.readyState === WebSocket.OPEN;
  if (open) socket.send(JSON.stringify(message));
  return open;
}

export const wish = () => ({ t: state.time, width: state.width, changes: state.changes });
export const isFresh = (answer) => answer.serial === serial;

function unpack(data) {
  const bytes = new Uint8ClampedArray(data);
  const end = bytes.indexOf(NEWLINE);
  const head = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
  return { ...head, pixels: new ImageData(bytes.subarray(end + 1), ...head.size) };
}

// One gesture can change several things; they go as one wish.
let due = false;
on("film time changes room", () => {
  if (due) return;
  due = true;
  queueMicrotask(() => {
    due = false;
    if (state.film && send({ type: "picture", serial: ++serial, ...wish() })) tell("asked");
  });
});
