// Fetches the scenarios that stand side by side, and has a layout of each priced.

import { hrefOf } from "../core/address.js";
import { api, Refusal } from "../core/api.js";
import { hasLayout } from "../core/floor.js";
import { state, update } from "../core/state.js";
import { faultInWords } from "../core/words.js";

const MOST_UNASKED = 4;
let latest = 0;

/** The open scenario and those with the same files. Alone, it is held against today's layout.
 * @param {Scenario} scenario */
function usualEntries(scenario) {
  const digests = (/** @type {Scenario} */ { files }) => files.map((file) => file.digest).join();
  const kin = (state.scenarios?.items ?? [])
    .filter((other) => other.id !== scenario.id && digests(other) === digests(scenario))
    .slice(0, MOST_UNASKED - 1);
  if (!kin.length && hasLayout(scenario) && scenario.plans.length) {
    return [`${scenario.id}.today`, scenario.id];
  }
  const ids = [scenario, ...kin].map(({ id }) => id);
  const order = (state.scenarios?.items ?? []).map(({ id }) => id);
  return ids.sort((one, other) => order.indexOf(other) - order.indexOf(one));
}

/** @param {string[]} [entries] */
export async function loadCompared(entries = state.address.compare) {
  if (!state.scenario) return;
  const mine = ++latest;
  const compare = entries.length ? entries : usualEntries(state.scenario);
  const address = { ...state.address, compare };
  history.replaceState(null, "", hrefOf(address));
  /** @type {Compared[]} */
  const compared = compare.map((entry) => {
    const known = state.compared.find(({ scenario }) => scenario?.id === entry.split(".")[0]);
    return { entry, scenario: known?.scenario };
  });
  update({ address, compared });
  await Promise.all(compared.map(loadScenario));
  for (const column of compared) {
    if (mine !== latest) return;
    await loadFigures(column);
    update();
  }
}

/** @param {Compared} column */
async function loadScenario(column) {
  const [id, show] = column.entry.split(".");
  const scenario = await api.scenario(id);
  if (scenario instanceof Refusal) {
    column.scenario = undefined;
    column.fault = scenario.status === 404 ? "It has been erased." : scenario.message;
  } else {
    const plan = scenario.plans.find(({ job }) =>
      show ? job.id === show : job.state !== "failed",
    );
    Object.assign(column, { scenario, plan });
    if (plan && plan.job.state !== "done") column.fault = "Its plan is not ready.";
    else if (!plan && (show !== "today" || !hasLayout(scenario))) column.fault = "No plan yet.";
  }
  update();
}

/** @param {Compared} column */
async function loadFigures(column) {
  const { scenario, plan, fault } = column;
  if (!scenario || fault) return;
  const layout = { plan: plan?.job.id ?? "", drags: [] };
  const request = { version: scenario.version, layout, lead_time: true };
  const evaluation = await api.evaluate(scenario.id, request);
  if (evaluation instanceof Refusal) column.fault = evaluation.faults.map(faultInWords).join(" ");
  else column.evaluation = evaluation;
}
