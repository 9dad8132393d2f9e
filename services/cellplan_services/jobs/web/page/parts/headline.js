// What a layout saves, against what, and what nobody should act on it without knowing.

import { isTrialCurrent } from "../actions/trying.js";
import { h } from "../core/dom.js";
import { startsBare } from "../core/floor.js";
import { counted, number } from "../core/numbers.js";
import { state } from "../core/state.js";
import { DRAGGED } from "../core/words.js";
import { list } from "./controls.js";
import { flawOf } from "./figures.js";

export const ALARMS = ["longer_lead_time", "full_station"];
const MOST_NAMED = 4;

/** @typedef {{total_cost?: number, holding_cost?: number}} Price */

/** Holding cost counts if both have one, as in the report.
 * @param {Price} own @param {Price} other @param {string} name */
function against(own, other, name) {
  if (typeof own.total_cost !== "number" || typeof other.total_cost !== "number") return undefined;
  const held = [own.holding_cost, other.holding_cost];
  const holds = held.every((cost) => typeof cost === "number") && held.some(Boolean);
  const [cost, base] = [own.total_cost, other.total_cost].map(
    (total, n) => total + ((holds && held[n]) || 0),
  );
  const it = holds ? "With holding cost counted, it" : "It";
  const gap = Math.abs(base - cost);
  if (number(gap) === "0") return `${it} costs the same as ${name}.`;
  const size = number(gap) + (base ? ` (${((100 * gap) / base).toFixed(1)} %)` : "");
  return cost < base
    ? `${it} saves ${size} against ${name}.`
    : `${it} costs ${size} more than ${name}.`;
}

/** @param {Purchase[]} purchases */
const copies = (purchases) => purchases.reduce((sum, { count }) => sum + count, 0);

/** A machine with no price is bought at no cost, which the total alone would hide.
 * @param {Evaluation} evaluation */
export function purchasesInWords(evaluation) {
  const { purchases } = evaluation;
  if (!purchases.length) return undefined;
  const names = [...new Set(purchases.map(({ machine }) => machine))].map((name) => {
    const count = copies(purchases.filter(({ machine }) => machine === name));
    return count > 1 ? `${count} × ${name}` : name;
  });
  const which = names.slice(0, MOST_NAMED).join(", ") + (names[MOST_NAMED] ? " and others" : "");
  const all = copies(purchases);
  const unpriced = copies(purchases.filter(({ cost }) => cost === undefined));
  const verb = startsBare(evaluation) ? "be on hand or bought" : "be bought";
  const whose = unpriced && unpriced < all ? `The price of ${unpriced} of them` : "The price";
  const where = unpriced ? "not in the cost, nor in any saving" : "in the cost";
  return `${counted(all, "machine")} must ${verb}: ${which}. ${whose} is ${where}.`;
}

/** @param {Trial} trial @param {ScenarioPlan | undefined} plan */
function savings({ basis, drags, evaluation }, plan) {
  const { today, untouched } = state;
  const [trial, own] = plan
    ? [today, `${basis} today`]
    : [drags.length ? untouched : undefined, basis];
  const now = trial?.basis === own ? trial.evaluation : undefined;
  const summary = (!drags.length && plan?.job.summary) || {};
  const { staying_put_total_cost: staying, staying_put_added_machines: added } = summary;
  const isToday = !added && number(staying ?? -1) === number(now?.total_cost ?? -1);
  const undone = now?.meets_demand ? "" : ", whose cost leaves out the demand that it cannot meet";
  // A layout that is not workable has no saving, but it may still be dearer.
  const compares =
    now && (!flawOf(evaluation) || (evaluation.total_cost ?? 0) > (now.total_cost ?? 0));
  return [
    compares && against(evaluation, now, `today's layout${undone}`),
    !(isToday && compares) &&
      against(
        summary,
        { total_cost: staying, holding_cost: summary.staying_put_holding_cost },
        added
          ? `moving nothing but adding ${counted(added, "machine")} to today's layout`
          : `the cheapest plan that moves nothing${added === undefined ? ", which may add machines" : ""}`,
      ),
    plan?.kind === "improved" &&
      against(
        summary,
        {
          total_cost: summary.before_refinement_total_cost,
          holding_cost: summary.before_refinement_holding_cost,
        },
        DRAGGED,
      ),
  ].filter((line) => typeof line === "string");
}

/** It fades while newer figures are on their way, so that the floor below it does not jump.
 * @param {ScenarioPlan | undefined} plan */
export function headline(plan) {
  const { trial } = state;
  if (!trial) return undefined;
  const { evaluation, drags, hasLeadTime } = trial;
  const notices = [(!drags.length && plan?.job.summary?.warnings) || [], evaluation.warnings];
  const alarms = ALARMS.flatMap(
    (alarm) =>
      notices.map((own) => own.filter(({ code }) => code === alarm)).find((own) => own.length) ??
      [],
  );
  const bought = evaluation.total_cost !== undefined && purchasesInWords(evaluation);
  return h(
    "div",
    { id: "headline", class: !(isTrialCurrent() && hasLeadTime) && "stale" },
    list(savings(trial, plan), "verdict"),
    list([...(bought ? [bought] : []), ...alarms.map(({ message }) => message)], "alert"),
  );
}
