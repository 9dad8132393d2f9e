// The one state. Actions change it through `update`, and the page is then drawn again.

import { readAddress } from "./address.js";

/** @type {State} */
export const state = {
  address: readAddress(location.hash),
  needsToken: false,
  spoken: "",
  unsaved: [],
  drafts: new Map(),
  ticked: [],
  floorWidth: 320,
  isAsking: false,
  isAway: false,
  compared: [],
};

/** @type {(() => void)[]} */
const listeners = [];
let isDue = false;

/** @param {() => void} listener */
export const onUpdate = (listener) => listeners.push(listener);

/** @param {Partial<State>} changes */
export function update(changes = {}) {
  Object.assign(state, changes);
  if (isDue) return;
  isDue = true;
  queueMicrotask(() => {
    isDue = false;
    for (const listener of listeners) listener();
  });
}

/** The choices with the unsaved changes made, so that a control never jumps back.
 * @param {Scenario} scenario */
export function choicesOf(scenario) {
  if (!state.unsaved.length) return scenario.choices;
  const choices = structuredClone(scenario.choices);
  for (const change of state.unsaved) change.edit?.(choices, scenario);
  return choices;
}
