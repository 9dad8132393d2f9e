// Makes, copies, plans and erases.

import { api, Refusal } from "../core/api.js";
import { focusNext } from "../core/focus.js";
import { counted, when } from "../core/numbers.js";
import { state, update } from "../core/state.js";
import { amend, complain, go, open, refresh } from "./opening.js";
import { allSaved, changesBetween, formOf, save } from "./saving.js";

const PICTURE = /^image\/(png|jpeg|gif|webp|svg\+xml)$/;

/** One at a time, so that a double click makes one plan. @param {() => Promise<unknown>} work */
async function asking(work) {
  if (state.isAsking) return;
  update({ isAsking: true, message: undefined });
  await work().finally(() => update({ isAsking: false }));
}

/** To the open scenario, or else to a new one. @param {File[]} dropped */
export async function addFiles(dropped) {
  if (!dropped.length) return;
  const { scenario, address } = state;
  const isOnFloor = address.step === "floor";
  const picture = dropped.find(
    ({ type }) => PICTURE.test(type) && (isOnFloor || !scenario?.picture),
  );
  const files = dropped.filter((file) => file !== picture);
  const note =
    picture && !isOnFloor
      ? `${picture.name} is a picture, so it is kept as the plan of your building, under Floor. An export is a CSV or Excel file.`
      : undefined;
  const label = `Add ${dropped.map(({ name }) => name).join(", ")}`;
  /** @type {Change} */
  const change = { label, files, picture, note };
  if (picture) {
    change.edit = (choices) => {
      choices.picture_width = undefined;
    };
  }
  if (scenario) return save(change);
  // Its usual name, the names of all its files, would be too long.
  const tables = files.filter(({ name }) => !/\.toml$/i.test(name));
  if (tables.length > 2) change.name = `Shop of ${when(new Date().toISOString())}`;
  await asking(async () => {
    const made = await api.create(formOf(change));
    if (made instanceof Refusal) complain("These files could not be taken.", made);
    else await go({ scenario: made.id }, note ? { text: note } : undefined);
  });
}

export const copyScenario = () =>
  asking(async () => {
    if (!(await allSaved()) || !state.scenario) return;
    const made = await api.copy(state.scenario.id, "");
    if (made instanceof Refusal) return complain("No copy was made.", made);
    const text = "This is the copy. Name it, change what you want to try, plan it, and compare.";
    await go({ scenario: made.id, step: made.reading ? "plan" : "files" }, { text });
    focusNext("scenario-name");
  });

/** @param {Scenario} scenario */
export async function eraseScenario({ id, name }) {
  if (!confirm(`Erase "${name}" and its plans for good?`)) return;
  const outcome = await api.erase(id);
  if (outcome instanceof Refusal) return complain("It was not erased.", outcome);
  update({ unsaved: [], held: undefined });
  await go({}, { text: `"${name}" is erased.` });
}

/** @param {{layout?: TriedLayout, keep?: boolean}} request */
export const startPlan = (request = {}) =>
  asking(async () => {
    const unclear = [...state.drafts].filter(([, draft]) => draft.fault || draft.meanings);
    if (unclear.length) {
      focusNext(unclear[0][0]);
      const text = `First settle the ${counted(unclear.length, "number")} that could not be read.`;
      return update({ message: { text, isBad: true } });
    }
    if (!(await allSaved()) || !state.scenario) return;
    const seen = state.scenario;
    const job = await api.plan(seen.id, { version: seen.version, ...request });
    await allSaved(); // Or the answer to a later change might come without the plan.
    await refresh();
    if (state.scenario?.id !== seen.id) return;
    if (!(job instanceof Refusal)) {
      focusNext("result");
      document.getElementById("result")?.scrollIntoView({ block: "nearest" });
      return amend({ show: job.id, drags: [] });
    }
    if (job.status !== 409) return complain("No plan was started.", job);
    const text =
      "No plan was started, as this scenario was changed in another window. Look over the totals, and try again.";
    update({ message: { text, lines: changesBetween(seen, state.scenario), isBad: true } });
  });

/** @param {Job} job */
export async function stopJob(job) {
  const outcome = await api.stop(job.id);
  if (outcome instanceof Refusal) return complain("It was not stopped.", outcome);
  job.stop_requested = true;
  update();
}

/** @param {Job} job */
export async function eraseJob({ id }) {
  if (!confirm("Erase this plan for good?")) return;
  const outcome = await api.eraseJob(id);
  if (outcome instanceof Refusal) return complain("It was not erased.", outcome);
  if (state.address.job) return go({});
  if (!state.address.scenario) return open();
  await refresh();
  amend({ show: "", drags: [] });
}
