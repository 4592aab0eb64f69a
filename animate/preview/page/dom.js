// Building the page. Text only ever goes in as text nodes, so a timeline's words are never markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function drawing(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export const button = (text, onclick, properties = {}) => element("button", { type: "button", onclick, ...properties }, text);

// Follow a press until it ends. `move` and `drop` get the pixels moved, and only once that is more than a click's.
export function follow(press, { move, drop, click }) {
  const CLICK_PIXELS = 4;
  const ended = new AbortController();
  let moved = null;
  const listen = (type, listener) => addEventListener(type, listener, { signal: ended.signal });
  listen("pointermove", ({ clientX, clientY }) => {
    const offset = [clientX - press.clientX, clientY - press.clientY];
    if (moved || Math.hypot(...offset) > CLICK_PIXELS) move?.(...(moved = offset));
  });
  listen("pointerup", () => {
    ended.abort();
    if (moved) drop?.(...moved);
    else click?.();
  });
  listen("pointercancel", () => {
    ended.abort();
    if (moved) move?.(0, 0);
  });
}
