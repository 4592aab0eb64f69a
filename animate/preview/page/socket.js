// The WebSocket to the server. It reconnects, so a page outlives a restart on the same port.

import { entryOf, on, state, tell } from "./state.js";

const RETRY_MS = 1000;
const NEWLINE = 10;
const OFFLINE = { fault: "The editor is not connected. Is petalreel preview still running?" };

export const secretQuery = `?secret=${encodeURIComponent(location.hash.slice(1))}`;

let socket = null;
let serial = 0;
let oldest = 0; // the first request whose answers still count

export function connect() {
  socket = new WebSocket(`ws://${location.host}/live${secretQuery}`);
  socket.binaryType = "arraybuffer";
  socket.onmessage = ({ data }) => {
    const message = typeof data === "string" ? JSON.parse(data) : unpack(data);
    if (message.serial < oldest) return;
    state[message.type] = message;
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

export const onScreen = () => ({ t: state.time, width: state.width, changes: state.changes, place: state.place });
export const isFresh = (answer) => answer.serial === serial;

export function forgetPictures() {
  [oldest, state.picture] = [serial + 1, null];
}

function unpack(data) {
  const bytes = new Uint8ClampedArray(data);
  const end = bytes.indexOf(NEWLINE);
  const head = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
  return { ...head, pixels: new ImageData(bytes.slice(end + 1), ...head.size) };
}

// One gesture can change several things; they go as one request.
let due = false;
on("film time changes resize", () => {
  if (due) return;
  due = true;
  queueMicrotask(() => {
    due = false;
    if (state.film && send({ type: "picture", serial: ++serial, ...onScreen() })) tell("requested");
  });
});

// Commands go one at a time, each once the page shows what the one before it did.
let queue = Promise.resolve();
let waiting = null;

// Resolves to the server's reply. That has a `fault` if the command was refused, which the user is then told.
// A command about an entry has its `id`. Its index is found only now, since an earlier command may have moved it.
export function command(body) {
  return (queue = queue.then(async () => {
    const reply = await new Promise((resolve) => {
      const index = body.id ? entryOf(body)?.index : null;
      waiting = { resolve, reply: null };
      if (index === undefined) resolve({ fault: `That ${body.table} is no longer in the film.` });
      else if (!send({ type: "command", revision: state.film?.revision, index, ...body })) resolve(OFFLINE);
    });
    if (reply.fault) tell("notice", { text: reply.fault, bad: true });
    return reply;
  }));
}

on("reply film", (message) => {
  if (!waiting) return;
  if (message.type === "reply") waiting.reply = message;
  if (waiting.reply?.revision <= (state.film?.revision ?? 0)) waiting.resolve(waiting.reply);
});
on("offline", () => waiting?.resolve(OFFLINE));
addEventListener("hashchange", () => location.reload());
