// Step 4: scenarios side by side, with what differs between them.

import { loadCompared } from "../actions/comparing.js";
import { listScenarios } from "../actions/opening.js";
import { copyScenario } from "../actions/scenarios.js";
import { hrefOf } from "../core/address.js";
import { h } from "../core/dom.js";
import { differences } from "../core/facts.js";
import { number, percent } from "../core/numbers.js";
import { state } from "../core/state.js";
import { COSTS } from "../core/words.js";
import { button, card, form, note, row, select, table, tableRow } from "../parts/controls.js";
import { changeOf, FIGURES } from "../parts/figures.js";
import { purchasesInWords } from "../parts/headline.js";
import { layoutOptions } from "./plan.js";

const MOST_NAMED = 4;

export function compareStep() {
  const { compared, scenarios, address } = state;
  const add = (/** @type {FormData} */ fields) =>
    loadCompared([...address.compare, `${fields.get("scenario")}`]);
  const options = scenarios?.items.map(({ id, name }) => h("option", { value: id, key: id }, name));
  return card(
    "compare",
    "Side by side",
    note(
      "To ask “what if?”, copy this scenario, change its demand, moves allowed, cells or a cost, and plan it. Changes are shown against the first column.",
    ),
    row(
      button("Copy and change", copyScenario, { class: "primary", off: state.isAsking }),
      form(
        add,
        h("select", { name: "scenario", "aria-label": "Scenario to add" }, options),
        h("button", {}, "Add a column"),
      ),
      scenarios?.next && button("List older scenarios", () => listScenarios(scenarios.next)),
    ),
    compared.length &&
      table(
        "Comparison",
        ["", ...compared.map(head)],
        [whatDiffers(compared), outcomes(compared), whereMachinesStand(compared)],
        "comparison",
      ),
    address.compare.some((entry) => entry.endsWith(".today")) &&
      note(
        "Today's layout is priced just as it stands. A plan's own saving may differ, as it is against the cheapest way of moving nothing, which may add machines.",
      ),
  );
}

/** @param {Compared} column @param {number} n */
function head({ entry, scenario, plan, fault }, n) {
  const entries = state.address.compare;
  const name = scenario?.name ?? (fault ? "Not here" : "…");
  const show = plan?.job.id ?? entry.split(".")[1] ?? "";
  const options = scenario ? layoutOptions(scenario) : [];
  const pick = (/** @type {string} */ chosen) =>
    loadCompared(
      entries.map((own, k) => (k === n ? `${scenario?.id}${chosen && `.${chosen}`}` : own)),
    );
  return [
    h(
      "div",
      { class: "title" },
      scenario
        ? h("a", { href: hrefOf({ scenario: scenario.id, step: "plan", show }) }, name)
        : name,
      entries.length > 1 &&
        button("×", () => loadCompared(entries.filter((_, k) => k !== n)), {
          "aria-label": `Take ${name} out of the comparison`,
        }),
    ),
    options.length &&
      select(show ? options : [["", "Choose a layout"], ...options], show, pick, {
        "aria-label": `Layout of ${name}`,
      }),
    fault && h("p", { class: "alert" }, fault),
    plan &&
      !plan.current &&
      h("p", { class: "alert" }, "Made before the scenario last changed. Plan it again."),
  ];
}

/** @param {string} title @param {Compared[]} columns */
const heading = (title, columns) =>
  h(
    "tr",
    { key: title, class: "heading" },
    h("th", { colspan: columns.length + 1, scope: "colgroup" }, title),
  );

/** @param {Evaluation} evaluation */
function fullStations({ stations }) {
  const full = stations.filter((station) => station.full);
  const names = [...new Set(full.map(({ machine, cell }) => machine + (cell && ` in ${cell}`)))];
  if (!names.length) return stations.length ? "None" : "–";
  return [
    h("span", { class: "change loss" }, `${names.length}`),
    note(names.slice(0, MOST_NAMED).join(", "), names.length > MOST_NAMED && " and others"),
  ];
}

/** A load above the limit breaks no rule where the work leaves no choice.
 * @param {Evaluation} evaluation */
function rulesKept({ broken_rules: broken, stations }) {
  if (broken.length) return broken[0].message;
  const loads = stations.filter(({ full }) => full).map(({ load }) => load);
  if (!loads.length) return "Yes";
  return `Yes, but at a load of ${percent(Math.max(...loads))} queues keep growing`;
}

/** @param {Compared[]} columns */
function outcomes(columns) {
  const first = columns[0].evaluation;
  /** @type {(label: string, cell: (evaluation: Evaluation, n: number) => View) => Tag} */
  const line = (label, cell) =>
    tableRow(
      label,
      label,
      columns.map(({ evaluation, fault }, n) =>
        evaluation ? cell(evaluation, n) : fault ? "–" : "…",
      ),
    );
  const kinds = Object.entries(COSTS).filter(([kind]) =>
    columns.some(({ evaluation }) => evaluation?.costs?.[kind]),
  );
  return [
    heading("Outcome", columns),
    FIGURES.map((figure) =>
      line(figure.label, (evaluation, n) => {
        const value = figure.of(evaluation);
        return [
          h("strong", {}, value === undefined ? "–" : figure.text(value)),
          n && first && changeOf(figure, evaluation, first),
          note(figure.note(evaluation)),
        ];
      }),
    ),
    line("All demand met", ({ meets_demand: isMet }) =>
      isMet ? "Yes" : h("span", { class: "change loss" }, "No"),
    ),
    line("Machines to buy", (evaluation) => purchasesInWords(evaluation) ?? "None"),
    line("Full stations", fullStations),
    line("Rules kept", rulesKept),
    line("Cells", ({ cells }) => `${cells.length}`),
    line(
      "Machines moved",
      ({ moves }) => `${moves.reduce((sum, move) => sum + (move.from_cell ? move.count : 0), 0)}`,
    ),
    kinds.length && heading("Costs", columns),
    kinds.map(([kind, label]) => line(label, ({ costs }) => (costs ? number(costs[kind]) : "–"))),
  ];
}

/** @type {(rows: {label: string, values: string[]}[]) => View} */
const marked = (rows) =>
  rows.map(({ label, values }) =>
    tableRow(
      label,
      label,
      values.map((value) => (value === values[0] ? value : h("mark", {}, value))),
    ),
  );

/** @param {Compared[]} columns */
function whatDiffers(columns) {
  const scenarios = columns.flatMap(({ scenario }) => scenario ?? []);
  if (new Set(scenarios.map(({ id }) => id)).size < 2) return undefined;
  const rows = differences(scenarios).map(({ label, values }) => ({
    label,
    values: columns.map(({ scenario }) => (scenario ? values[scenarios.indexOf(scenario)] : "–")),
  }));
  return [
    heading(
      rows.length ? "What differs in the scenarios" : "The files and settings are the same",
      columns,
    ),
    marked(rows),
  ];
}

/** @param {Compared[]} columns */
function whereMachinesStand(columns) {
  const ends = columns.map(({ evaluation }) =>
    evaluation?.schedule.filter(({ period }) => period === evaluation.periods.at(-1)),
  );
  const names = new Set(
    ends.flatMap((end) => end?.flatMap(({ machines }) => Object.keys(machines)) ?? []),
  );
  const placesOf = (/** @type {string} */ name, /** @type {CellPeriod[]} */ end) =>
    end
      .filter(({ machines }) => Object.hasOwn(machines, name))
      .map(({ cell, machines }) => `${machines[name]} in ${cell}`)
      .join(", ") || "in no cell";
  const rows = [...names]
    .sort()
    .map((label) => ({ label, values: ends.map((end) => (end ? placesOf(label, end) : "–")) }))
    .filter(({ values }) => new Set(values.filter((value) => value !== "–")).size > 1);
  return rows.length && [heading("Machines that end up elsewhere", columns), marked(rows)];
}
