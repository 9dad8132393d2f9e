// Saves changes one at a time and in order, each on the version that the one before it made.

import { api, Refusal } from "../core/api.js";
import { differences } from "../core/facts.js";
import { state, update } from "../core/state.js";
import { faultInWords } from "../core/words.js";

/** @type {Change | undefined} */
let underWay;
/** @type {Promise<void> | undefined} */
let saving;
let refusals = 0;

/** @param {Change} change */
export function save(change) {
  const last = state.unsaved.at(-1);
  const replaces = change.key && last !== underWay && last?.key === change.key;
  const earlier = replaces ? state.unsaved.slice(0, -1) : state.unsaved;
  update({ unsaved: [...earlier, change], ...(earlier.length ? {} : { message: undefined }) });
  if (!state.held) resume();
}

/** @param {string} label @param {Edit} edit @param {string} [key] */
export const choose = (label, edit, key) => save({ label, edit, key });

export function resume() {
  update({ held: undefined });
  saving ??= saveAll().finally(() => {
    saving = undefined;
  });
}

export const discard = () => update({ held: undefined, unsaved: [], drafts: new Map() });

/** Waits for the changes made so far, and says whether they were all taken. */
export async function allSaved() {
  const before = refusals;
  await saving;
  return refusals === before && !state.unsaved.length;
}

/** @param {Change} change @param {Scenario} [scenario] */
export function formOf({ name, files = [], remove, picture, edit }, scenario) {
  const form = new FormData();
  if (scenario) form.append("version", `${scenario.version}`);
  if (name) form.append("name", name);
  for (const file of files) form.append("files", file);
  if (remove) form.append("remove_files", remove);
  if (picture) form.append("picture", picture);
  if (edit && scenario) {
    const choices = structuredClone(scenario.choices);
    edit(choices, scenario);
    form.append("choices", JSON.stringify(choices));
  }
  return form;
}

async function saveAll() {
  while (state.scenario && state.unsaved.length && !state.held) {
    const [before, change] = [state.scenario, state.unsaved[0]];
    underWay = change;
    const after = await api.change(before.id, formOf(change, before));
    underWay = undefined;
    if (!state.unsaved.includes(change)) continue;
    const unsaved = state.unsaved.slice(1);
    if (!(after instanceof Refusal)) {
      update({ scenario: after, unsaved, ...(change.note && { message: { text: change.note } }) });
    } else if (after.status === 409) await holdAsStale(before);
    else if (after.isPassing) hold(after);
    else {
      refusals++;
      const lines = after.faults.map(faultInWords);
      update({ unsaved, message: { text: `Not saved: ${change.label}`, lines, isBad: true } });
    }
  }
}

/** @param {Refusal} refusal */
const hold = ({ faults }) =>
  update({ held: { text: faults.map(faultInWords).join(" "), isStale: false } });

/** @param {Scenario} before */
async function holdAsStale(before) {
  const newer = await api.scenario(before.id);
  if (state.scenario?.id !== before.id) return;
  if (newer instanceof Refusal) return hold(newer);
  const text = "This scenario was changed in another window, and that version is now loaded.";
  update({ scenario: newer, held: { text, lines: changesBetween(before, newer), isStale: true } });
}

/** @param {Scenario} before @param {Scenario} after */
export const changesBetween = (before, after) =>
  differences([before, after])
    .slice(0, 6)
    .map(({ label, values: [old, now] }) => `${label} was ${old}, and is now ${now}.`);
