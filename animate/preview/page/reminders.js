// Reminders of work that is not in the film: under the picture, before the page closes, and at Ctrl-C.

import { button, byId, element } from "./dom.js";
import { discardDrafts, drafts, holdsWork, worded } from "./drafts.js";
import { send } from "./socket.js";
import { entryOf, isSelected, on, select, state } from "./state.js";

const isOnShow = ({ owner }) => owner === "scene" || (owner.table ? isSelected(owner) : !state.selection);

function reminder(draft) {
  const { owner, text, reason } = draft;
  const exists = !owner.id || entryOf(owner);
  const words = `Not in the film: ${worded(draft)}. ${exists ? reason : `That ${owner.table} has gone.`}`;
  const show = button("Show", () => select(owner.table ? owner : null), { hidden: !exists });
  const discard = button("Discard", () => discardDrafts((each) => each === draft));
  return element("div", {}, element("p", {}, words, element("code", {}, text)), show, discard);
}

// A draft whose field is out of sight is listed under the picture.
on("drafts selection film", () => {
  const unseen = state.film ? drafts().filter((draft) => draft.reason && !isOnShow(draft)) : [];
  byId("drafts").replaceChildren(...unseen.map(reminder));
  byId("drafts").hidden = !unseen.length;
});

on("welcome changes drafts", () => {
  if (state.welcome?.editing) send({ type: "held", work: holdsWork() ? JSON.stringify([state.changes, state.drafts]) : "" });
});
addEventListener("beforeunload", (event) => state.welcome?.editing && holdsWork() && event.preventDefault());

for (const draft of drafts()) draft.reason ||= "It was being typed when the page closed.";
