// Typed text that is not in the film: it is still being typed, or it was refused. It stays until it is accepted
// or discarded. A draft is { owner, name, label, text, reason }, and `owner` is a selection or a table's name.

import { hasChanges, state, tell } from "./state.js";

let sending = Promise.resolve();

const keyOf = (owner, name) => JSON.stringify([owner, name]);
export const drafts = () => Object.values(state.drafts);

// The draft of one setting. `set` takes a value, and resolves to the reason if it is refused.
export function draftFor(owner, name, set) {
  const key = keyOf(owner, name);
  function keep(draft) {
    if (draft) state.drafts[key] = { owner, name, ...draft };
    else delete state.drafts[key];
    tell("drafts");
  }
  async function put(value) {
    const draft = state.drafts[key];
    const reason = await set(value);
    if (draft && state.drafts[key] === draft) keep(reason && { ...draft, reason });
  }
  return { now: () => state.drafts[key], keep, put: (value) => (sending = Promise.all([sending, put(value)])) };
}

// Send what is being typed, and resolve once it is accepted or refused.
export function finishTyping() {
  if (document.activeElement.matches("textarea")) document.activeElement.blur();
  return sending;
}

export function discardDrafts(isMeant) {
  for (const [key, draft] of Object.entries(state.drafts)) if (isMeant(draft)) delete state.drafts[key];
  tell("drafts");
}

export const worded = ({ owner, name }) => (owner.table ? `the ${owner.table}'s ${name}` : name);

// Only this page has its drafts and amber values, so both the browser and Ctrl-C must ask before losing them.
export const holdsWork = () => hasChanges() || drafts().length > 0;
