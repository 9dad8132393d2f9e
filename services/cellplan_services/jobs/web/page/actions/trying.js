// Has the layout in sight priced: first quickly, and then with lead time.

import { api, Refusal } from "../core/api.js";
import { hasLayout, planShown } from "../core/floor.js";
import { state, update } from "../core/state.js";
import { dragInWords } from "../core/words.js";
import { amend, refresh } from "./opening.js";

const MOST_KEPT = 30;

/** So that an undo needs no call. @type {Map<string, Trial>} */
const kept = new Map();
let asked = "";

/** @typedef {{basis: string, id: string, version: number, layout: TriedLayout}} Wanted */

/** @param {string} basis @param {Drag[]} drags */
const keyOf = (basis, drags) => JSON.stringify([basis, drags]);

/** @returns {Wanted | undefined} */
export function wantedLayout() {
  const { scenario, address } = state;
  if (!scenario || !["floor", "plan"].includes(address.step)) return;
  const { id, version } = scenario;
  const [show, drags] = address.step === "plan" ? [address.show, address.drags] : ["today", []];
  const job = planShown(scenario, show)?.job;
  // A plan is priced on its own plant, whatever has become of the scenario.
  if (job?.state === "done")
    return { basis: job.id, id, version: 0, layout: { plan: job.id, drags } };
  if (job || !hasLayout(scenario) || !["", "today"].includes(show)) return;
  return { basis: `${id} ${version}`, id, version, layout: { plan: "", drags } };
}

/** Whether the figures in hand are those of the layout in sight. */
export function isTrialCurrent() {
  const [wanted, { trial, unsaved }] = [wantedLayout(), state];
  if (!wanted || !trial || (unsaved.length && !wanted.layout.plan)) return false;
  return keyOf(trial.basis, trial.drags) === keyOf(wanted.basis, wanted.layout.drags);
}

export function followLayout() {
  const wanted = wantedLayout();
  if (wanted && !wanted.layout.plan && state.unsaved.length) return;
  const key = wanted ? keyOf(wanted.basis, wanted.layout.drags) : "";
  if (key === asked) return;
  asked = key;
  const isOther = state.trial?.basis.split(" ")[0] !== wanted?.basis.split(" ")[0];
  update({ trialFailure: undefined, ...(isOther && { trial: undefined }) });
  if (wanted) price(wanted, key);
}

export function priceAgain() {
  asked = "";
  update();
}

/** @param {Wanted} wanted @param {string} key */
async function price(wanted, key) {
  const { basis, layout } = wanted;
  update({ untouched: kept.get(keyOf(basis, [])) });
  for (const hasLeadTime of [false, true]) {
    const [trial, today] = await Promise.all([
      trialOf(wanted, layout.drags, hasLeadTime),
      todayFor(wanted, hasLeadTime),
    ]);
    if (key !== asked) return;
    if (trial instanceof Refusal) {
      // The page's own change has overtaken the call. It is made again once that is saved.
      if (trial.status === 409 && state.unsaved.length) return priceAgain();
      update({ trialFailure: trial });
      return trial.status === 409 && refresh();
    }
    update({ trial, today });
  }
  const untouched = await trialOf(wanted, [], true);
  if (key === asked && !(untouched instanceof Refusal)) update({ untouched });
}

/** Today's layout compares with a plan only if it is priced on the plant that the plan was made for.
 * @param {Wanted} wanted @param {boolean} hasLeadTime */
async function todayFor({ id, layout }, hasLeadTime) {
  const { scenario } = state;
  const plan = scenario && layout.plan && planShown(scenario, layout.plan);
  if (!plan || plan.kind === "proposed") return undefined;
  const basis = `${layout.plan} today`;
  if (!plan.current || !hasLayout(scenario)) return kept.get(keyOf(basis, []));
  const wanted = { basis, id, version: scenario.version, layout: { plan: "", drags: [] } };
  const today = await trialOf(wanted, [], hasLeadTime);
  return today instanceof Refusal ? undefined : today;
}

/** @param {Wanted} wanted @param {Drag[]} drags @param {boolean} hasLeadTime */
async function trialOf({ basis, id, version, layout: { plan } }, drags, hasLeadTime) {
  const key = keyOf(basis, drags);
  const known = kept.get(key);
  if (known && (known.hasLeadTime || !hasLeadTime)) return known;
  const request = { version, layout: { plan, drags }, lead_time: hasLeadTime };
  const evaluation = await api.evaluate(id, request);
  if (evaluation instanceof Refusal) return evaluation;
  const trial = { basis, drags, evaluation, hasLeadTime };
  if (!kept.get(key)?.hasLeadTime) kept.set(key, trial);
  for (const old of [...kept.keys()].slice(0, -MOST_KEPT)) kept.delete(old);
  return trial;
}

/** @param {Drag} drag */
export function addDrag(drag) {
  // The address names the layout outright, or a later plan would inherit these drags.
  amend({ show: wantedLayout()?.layout.plan || "today", drags: [...state.address.drags, drag] });
  update({ spoken: dragInWords(drag) });
}

export const undoDrag = () => amend({ drags: state.address.drags.slice(0, -1) });
