// The headline figures of a layout. Each is picked from the server's evaluation.

import { isTrialCurrent, priceAgain } from "../actions/trying.js";
import { h } from "../core/dom.js";
import { number, percent } from "../core/numbers.js";
import { state } from "../core/state.js";
import { button, faultList, list } from "./controls.js";

/** @param {Evaluation} evaluation @returns {Station | undefined} */
const busiest = ({ stations }) => [...stations].sort((one, other) => other.load - one.load)[0];

/**
 * @typedef {object} Figure
 * @property {string} id
 * @property {string} label
 * @property {(evaluation: Evaluation) => number | undefined} of
 * @property {(value: number) => string} text
 * @property {(evaluation: Evaluation) => string} note Where it comes from, or why there is none.
 * @property {boolean} [isLate] It may come only with the second answer.
 */

/** @type {Figure[]} */
export const FIGURES = [
  {
    id: "cost",
    label: "Total cost",
    of: (evaluation) => evaluation.total_cost,
    text: number,
    note({ total_cost: cost, meets_demand: isMet, holding_cost: holding }) {
      if (cost === undefined) return "needs costs, and a plan made with them";
      if (!isMet) return "without the work left undone";
      return holding ? `plus ${number(holding)} for holding` : "over all periods";
    },
  },
  {
    id: "trips",
    label: "Trips between cells",
    of: (evaluation) => evaluation.trips,
    text: number,
    note: ({ trips, distance }) =>
      distance === trips ? "over all periods" : `distance ${number(distance)}`,
  },
  {
    id: "load",
    label: "Highest load",
    of: (evaluation) => busiest(evaluation)?.load,
    text: percent,
    note(evaluation) {
      const station = busiest(evaluation);
      return station ? `${station.machine}, ${station.period}` : "needs the working hours";
    },
  },
  {
    id: "lead-time",
    label: "Lead time",
    of: (evaluation) => evaluation.lead_times?.overall.planned?.hours,
    text: (hours) => `${number(hours)} h`,
    note({ lead_times: times, stations }) {
      if (times?.overall.planned?.hours !== undefined) return "mean, in working hours";
      if (times?.overall.planned?.full_share) return "none, as some work meets a full machine";
      return stations.length ? "needs lot sizes and the flow method" : "needs the working hours";
    },
    isLate: true,
  },
];

/** @param {Evaluation} evaluation */
export const flawOf = ({ meets_demand: isMet, broken_rules: broken }) =>
  isMet ? broken.length > 0 && "Breaks a rule" : "Leaves demand unmet";

/** Less is better in every figure, but only if the layout is workable.
 * @param {Figure} figure @param {Evaluation} now @param {Evaluation} before */
export function changeOf({ of, text }, now, before) {
  const [value, old] = [of(now), of(before)];
  if (value === undefined || old === undefined) return undefined;
  if (text(value) === text(old)) return h("span", { class: "change" }, "no change");
  const kind = value > old ? "loss" : flawOf(now) ? "" : "gain";
  const size = text(Math.abs(value - old)).replace("%", "points");
  return h("span", { class: `change ${kind}` }, `${value < old ? "−" : "+"}${size}`);
}

/** @param {Figure} figure @param {boolean} isCurrent */
function tile(figure, isCurrent) {
  const { trial, untouched, trialFailure } = state;
  const value = trial && figure.of(trial.evaluation);
  const isComing =
    value === undefined &&
    !trial?.hasLeadTime &&
    (figure.isLate || !trial?.evaluation.meets_demand);
  const shown = isCurrent && !isComing ? trial : undefined;
  const before = shown?.drags.length && untouched?.basis === shown.basis && untouched.evaluation;
  const waiting = trialFailure ? "–" : "…";
  return h(
    "div",
    { id: `figure-${figure.id}` },
    h("dt", {}, figure.label),
    h(
      "dd",
      {},
      h("strong", {}, shown ? (value === undefined ? "–" : figure.text(value)) : waiting),
    ),
    h(
      "dd",
      { class: "note" },
      shown && before && changeOf(figure, shown.evaluation, before),
      shown && figure.note(shown.evaluation),
    ),
  );
}

/** A figure is shown only while it belongs to the layout in sight. */
export function figures() {
  const isCurrent = isTrialCurrent();
  const { trialFailure } = state;
  return [
    h(
      "div",
      { "aria-live": "polite", "aria-busy": !isCurrent && !trialFailure, class: "figures" },
      h(
        "dl",
        { class: "tiles" },
        FIGURES.map((figure) => tile(figure, isCurrent)),
      ),
    ),
    faultList(trialFailure?.faults ?? []),
    trialFailure && trialFailure.status !== 400 && button("Try again", priceAgain),
  ];
}

/** @param {Notice[]} warnings */
export const shortagesShown = (warnings) =>
  warnings.filter(({ code }) => code === "shortage").slice(0, 3);

/** What makes the layout in sight unworkable.
 * @param {Notice[]} [planned] A plan's own warnings, which also say why demand is not met. */
export function breaches(planned = []) {
  const evaluation = isTrialCurrent() && state.trial?.evaluation;
  if (!evaluation) return undefined;
  const reasons = shortagesShown(planned);
  const shortages = reasons.length ? reasons : shortagesShown(evaluation.warnings).slice(0, 1);
  const lines = [...shortages, ...evaluation.broken_rules.slice(0, 5)].map(
    ({ message }) => message,
  );
  const isSaid = evaluation.meets_demand || shortages.length;
  return list(isSaid ? lines : ["This layout cannot meet all demand.", ...lines], "alert bad");
}
