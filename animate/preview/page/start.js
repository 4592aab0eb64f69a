// The first screen when there is no file: an empty film, or one of the shipped ones.

import { byId, element } from "./dom.js";
import { command } from "./socket.js";
import { mayEdit, on, state } from "./state.js";

function card(example, picture, title, note) {
  const onclick = () => command({ do: "start", example });
  const words = [element("strong", {}, title), element("small", {}, note)];
  return element("button", { onclick, disabled: !mayEdit() }, element("span", {}, picture), ...words);
}

on("examples document", () => {
  const choosing = Boolean(state.examples && state.document && !state.document.file);
  document.body.classList.toggle("choosing", choosing);
  const cards = (choosing ? state.examples.examples : []).map(({ name, title, duration }) => {
    const picture = element("img", { src: `examples/${encodeURIComponent(name)}.png`, alt: "", loading: "lazy" });
    return card(name, picture, title, `${name} · ${Math.round(duration)} s`);
  });
  byId("examples").replaceChildren(card(null, "+", "Empty film", "the Mandelbrot set, with no keys"), ...cards);
});
