// A layout that can be changed by dragging, with what it comes to.

import { buildingOf } from "../actions/floor-edits.js";
import { amend } from "../actions/opening.js";
import { startPlan } from "../actions/scenarios.js";
import { addDrag, isTrialCurrent, undoDrag, wantedLayout } from "../actions/trying.js";
import { h } from "../core/dom.js";
import { kindOf, startsBare, withDrag } from "../core/floor.js";
import { counted, number } from "../core/numbers.js";
import { state } from "../core/state.js";
import { COSTS, dragInWords } from "../core/words.js";
import { placed } from "../floor/geometry.js";
import { machineList, machineMenu } from "../floor/machines.js";
import { floorMap } from "../floor/map.js";
import { trafficIn, withLoads } from "../floor/standings.js";
import { button, folded, list, note, row, select, table, tableRow } from "../parts/controls.js";
import { breaches, figures, flawOf, shortagesShown } from "../parts/figures.js";
import { ALARMS, headline } from "../parts/headline.js";
import { jobWarnings } from "../parts/job.js";

const MOST_PARTS = 40;
const WARNINGS_SHOWN = 2;

/** @param {Scenario} scenario @param {ScenarioPlan | undefined} plan */
export function workbench(scenario, plan) {
  const { trial, address } = state;
  const periods = trial?.evaluation.periods ?? [];
  const period = periods.includes(address.period) ? address.period : periods[0];
  const picker =
    periods.length > 1 &&
    h(
      "label",
      { class: "row" },
      "Period",
      select(
        periods.map((name) => [name]),
        period,
        (chosen) => amend({ period: chosen }),
        { id: "period" },
      ),
    );
  const flaw = trial && isTrialCurrent() && flawOf(trial.evaluation);
  const untouched = address.drags.length ? undefined : plan;
  return [
    h(
      "div",
      { class: "pinned" },
      figures(),
      h(
        "div",
        { class: "row tools" },
        picker,
        flaw && h("strong", { id: "flaw", class: "change loss" }, `${flaw}: see below`),
        address.drags.length
          ? dragTools()
          : h(
              "span",
              { class: "note" },
              "Drag a machine to another cell, or press it, to see the effect.",
            ),
      ),
    ),
    headline(plan),
    trial && floor(scenario, trial, period, untouched),
    address.drags.length &&
      h(
        "div",
        { id: "drags" },
        h("h3", {}, "Your changes"),
        list(
          address.drags.map(
            (drag) => dragInWords(drag) + (periods.length > 1 ? `, from ${drag.period} on` : ""),
          ),
        ),
      ),
    trial &&
      h(
        "div",
        { class: !isTrialCurrent() && "stale" },
        warningsView(trial.evaluation, untouched),
        particulars(trial.evaluation, period),
      ),
  ];
}

function dragTools() {
  const layout = wantedLayout()?.layout;
  const off = state.isAsking;

  return [
    button("Undo", undoDrag, { id: "undo" }),
    state.address.drags.length > 1 && button("Undo all", () => amend({ drags: [] })),
    h("span", { class: "aside" }),
    button("Keep as it is", () => startPlan({ layout, keep: true }), { off }),
    button("Keep and improve the rest", () => startPlan({ layout }), { class: "primary", off }),
  ];
}

/** The machines in a period. A drag shows at once, before its figures have come.
 * @param {Trial} trial @param {string} period */
function rowsIn({ evaluation, drags: priced }, period) {
  const rows = evaluation.schedule
    .filter((entry) => entry.period === period)
    .flatMap(({ cell, machines }) =>
      Object.entries(machines).map(([machine, count]) => ({ machine, cell, count })),
    );
  const { drags } = state.address;
  const isAhead = JSON.stringify(drags.slice(0, priced.length)) === JSON.stringify(priced);
  return (isAhead ? drags.slice(priced.length) : [])
    .filter((drag) => drag.period === period)
    .reduce(withDrag, rows);
}

/** @param {Scenario} scenario @param {Trial} trial @param {string} period
 * @param {ScenarioPlan | undefined} plan If it is shown without drags. */
function floor({ choices, outline }, trial, period, plan) {
  const { cells: own, stations, periods, moves } = trial.evaluation;
  const building = own[0]?.x === undefined ? undefined : buildingOf(choices);
  const sized = own.map(({ name, x, y }) => {
    const { width, height } = choices.cells.find((cell) => cell.name === name) ?? {};
    return { name, x, y, width, height };
  });
  const isBare = startsBare(trial.evaluation);
  const tagOf = (/** @type {Installation} */ { machine, cell }) => {
    const isHere = (/** @type {Drag | Move} */ one) =>
      one.machine === machine && one.to_cell === cell;
    const type = outline?.machines.find(({ name }) => name === machine);
    if (
      state.address.drags.some(
        (drag) => isHere(drag) && periods.indexOf(drag.period) <= periods.indexOf(period),
      )
    )
      return "yours";
    if (type && kindOf(type) === "MACHINE_KIND_FIXED") return "fixed";
    const move = moves.find((one) => isHere(one) && one.period === period);
    return move && !isBare ? (move.from_cell ? "moved" : "new") : undefined;
  };
  /** @type {Mover} */
  const move = (machine, from_cell, to_cell) => addDrag({ machine, from_cell, to_cell, period });
  const shared = stations
    .filter((station) => station.period === period && !station.cell)
    .map(({ machine }) => ({ machine, cell: "", count: 1 }));
  return [
    floorMap({
      cells: placed(sized, building),
      standings: withLoads(rowsIn(trial, period), period, tagOf),
      move,
      building,
      ...trafficIn(period),
    }),
    breaches(plan?.job.summary?.warnings),
    shared.length &&
      h(
        "div",
        { class: "shared" },
        h("span", { class: "note" }, "Shared by all cells"),
        machineList(withLoads(shared, period, () => undefined)),
      ),
    note(
      `In ${period}: a line shows the trips between two cells, both ways together, and a bar shows a machine's load.`,
    ),
    machineMenu(
      own.map(({ name }) => name),
      move,
      periods.length > 1 ? `From ${period} on.` : undefined,
    ),
  ];
}

/** A plan has more to say than its price does, such as what was assumed.
 * @param {Evaluation} evaluation @param {ScenarioPlan | undefined} plan */
function warningsView({ warnings }, plan) {
  const notices = plan?.job.summary?.warnings ?? warnings;
  const above = [
    ...notices.filter(({ code }) => ALARMS.includes(code)),
    ...shortagesShown(notices),
  ].map(({ message }) => message);
  const own = warnings.filter(({ code }) => code !== "shortage").map(({ message }) => message);
  const lines = (plan ? jobWarnings(plan.job) : own).filter((line) => !above.includes(line));
  const rest = lines.slice(WARNINGS_SHOWN);
  return [
    list(lines.slice(0, WARNINGS_SHOWN), "alert"),
    rest.length && folded(counted(rest.length, "more warning"), list(rest, "alert")),
  ];
}

/** @param {Evaluation} evaluation @param {string} period */
function particulars({ moves, costs, traffic, schedule }, period) {
  const steps = moves.map(
    ({ period: own, machine, from_cell = "", to_cell = "", count }) =>
      `${own}: ${dragInWords({ machine: count > 1 ? `${count} × ${machine}` : machine, from_cell, to_cell })}`,
  );
  const trips = traffic
    .filter((one) => one.period === period)
    .map((one, n) =>
      tableRow(`${n}`, `${one.from_cell} to ${one.to_cell || "no cell"}`, [
        number(one.trips),
        number(one.distance),
      ]),
    );
  const kinds = Object.entries(COSTS).flatMap(([kind, label]) =>
    costs?.[kind] ? [tableRow(kind, label, [number(costs[kind])])] : [],
  );
  const families = schedule
    .filter((entry) => entry.period === period && entry.parts.length)
    .map(
      ({ cell, parts }) =>
        `${cell}: ${parts.slice(0, MOST_PARTS).join(", ")}${parts.length > MOST_PARTS ? ` and ${parts.length - MOST_PARTS} more` : ""}`,
    );

  return [
    steps.length && folded("Machines to move and install", list(steps)),
    folded(
      "Costs, trips and parts",
      row(
        kinds.length && table("Costs", ["Over all periods", "Cost"], kinds, "sums"),
        trips.length && table("Trips", [`In ${period}`, "Trips", "Length of one"], trips, "sums"),
      ),
      list(families),
    ),
  ];
}
