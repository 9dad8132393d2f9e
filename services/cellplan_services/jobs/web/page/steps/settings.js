// What a plan is made with: hours, costs, demand and limits.

import { choose } from "../actions/saving.js";
import { startPlan } from "../actions/scenarios.js";
import { h } from "../core/dom.js";
import { counted, plain } from "../core/numbers.js";
import { choicesOf, state } from "../core/state.js";
import { METHODS, OPTIONS, VALUES } from "../core/words.js";
import { button, card, faultList, folded, note, select, tick } from "../parts/controls.js";
import { numberField } from "../parts/number-field.js";

/** What a period's name says of its length, with the most days that it can have. */
const LENGTHS = [
  { pattern: /^\d{4}-W\d\d$/, name: "week", days: 7 },
  { pattern: /^\d{4}-(0[1-9]|1[0-2])$/, name: "month", days: 31 },
  { pattern: /^\d{4}-Q[1-4]$/, name: "quarter", days: 92 },
  { pattern: /^\d{4}-H[12]$/, name: "half-year", days: 184 },
  { pattern: /^(19|20)\d\d$/, name: "year", days: 366 },
];

/** @param {Scenario} scenario */
export function settingsCard(scenario) {
  const choices = choicesOf(scenario);
  const { reading, outline, proposes, faults } = scenario;
  const { periods = [], pieces = 0, hours = 0 } = reading?.totals ?? {};
  const span = periods.length > 1 ? `${periods[0]} to ${periods.at(-1)}` : periods[0];
  const hasDistances = outline?.distances.length || outline?.cells[0]?.x !== undefined;
  const helps = {
    hours: `Of one machine. You have ${counted(periods.length, "period")}: ${span}.`,
    transfer_cost: hasDistances
      ? "For one trip over one metre, or your files' unit of distance."
      : "For one trip to another cell.",
    relocation_cost: "To take one out, or to put one in.",
  };
  const length = LENGTHS.find(
    ({ pattern }) => periods.length && periods.every((name) => pattern.test(name)),
  );
  const labels = {
    ...VALUES,
    hours: length ? `Working hours in a ${length.name}` : VALUES.hours,
    relocation_cost: `${VALUES.relocation_cost} (a move costs it twice)`,
  };
  const tooMany =
    length &&
    (choices.hours?.value ?? 0) > 24 * length.days &&
    h(
      "p",
      { class: "holds alert" },
      `A ${length.name} has at most ${counted(24 * length.days, "hour")}, day and night. With more, loads and lead times come out too low.`,
    );
  /** @type {(name: keyof typeof OPTIONS, field: Partial<import("../parts/number-field.js").NumberField>) => View} */
  const option = (name, field) => {
    const unit = OPTIONS[name].endsWith("%") ? 100 : 1;
    const value = choices.options?.[name];
    return numberField({
      id: name,
      label: OPTIONS[name],
      value: value === undefined ? undefined : value * unit,
      set: (typed, label) =>
        setOption(label, {
          [name]: typed === undefined ? undefined : typed / unit,
          ...(name === "cells" && { choose_cells: false }),
        }),
      ...field,
    });
  };
  const isSaving = state.unsaved.length > 0;
  return card(
    "settings",
    "Plan with",
    proposes &&
      note(
        "Without both costs you get a proposal of cells. With them, and the hours, you get a plan.",
      ),
    h(
      "div",
      { class: "fields" },
      scenario.values.map((value) =>
        typedValue(value, choices, labels[value.name], [
          value.name === "hours" && tooMany,
          note(helps[value.name]),
        ]),
      ),
      numberField({
        id: "demand",
        label: "Demand, in % of the files'",
        value: choices.demand_scale === undefined ? undefined : choices.demand_scale * 100,
        empty: "100",
        isPositive: true,
        set: (value, label) =>
          choose(label, (own) => Object.assign(own, { demand_scale: value && value / 100 })),
        help: h(
          "p",
          { id: "planned-totals", class: "note" },
          isSaving ? "…" : `${counted(pieces, "piece")}, ${counted(hours, "machine hour")}`,
        ),
      }),
      option("cells", {
        empty: outline?.cells.length
          ? `${outline.cells.length}, as on the floor`
          : "let cellplan choose",
        isWhole: true,
        isPositive: true,
      }),
      proposes
        ? option("duplicates", {
            empty: "0",
            isWhole: true,
            help: note("Second copies that would keep more work inside its cell."),
          })
        : option("max_moves", { empty: "no limit", isWhole: true }),
    ),
    folded(
      "More settings",
      h(
        "div",
        { class: "fields" },
        option("horizon", {
          empty: "0",
          isWhole: true,
          help: note("The last demand carries on, so that a move has time to pay."),
        }),
        option("max_load", {
          empty: "90",
          isPositive: true,
          most: 100,
          help: note("Queues grow fast above this."),
        }),
        option("max_spread", {
          empty: "none",
          help: note("The busiest cell less the quietest, against the mean."),
        }),
        h(
          "div",
          { class: "field" },
          h("label", { for: "method" }, "Method"),
          select(
            Object.entries(METHODS),
            choices.options?.method ?? "METHOD_UNSPECIFIED",
            (method) => setOption(METHODS[method], { method }),
            { id: "method" },
          ),
        ),
        option("effort", { empty: "1", isPositive: true, help: note("2 searches twice as long.") }),
        option("time_limit", { empty: "none", isPositive: true }),
      ),
    ),
    h(
      "div",
      { class: "go" },
      faultList(isSaving ? [] : faults),
      button(proposes ? "Propose cells" : "Plan", startPlan, {
        id: "plan",
        class: "primary",
        off: state.isAsking,
      }),
    ),
  );
}

/** @param {string} label @param {JobOptions} options */
const setOption = (label, options) =>
  choose(label, (choices) => {
    choices.options = { ...choices.options, ...options };
  });

/** @param {ValueInForce} inForce @param {Choices} choices @param {string} label @param {View} help */
function typedValue(
  { name, holds, note: which, lowest_in_files: low, highest_in_files: high = 0 },
  choices,
  label,
  help,
) {
  const typed = choices[name];
  const set = (/** @type {number | undefined} */ value, /** @type {string} */ words) =>
    choose(words, (own) => {
      own[name] =
        value === undefined
          ? undefined
          : { value, replaces_files: own[name]?.replaces_files ?? false };
    });
  const overrule = (/** @type {boolean} */ isOn) =>
    choose(`${label}: use ${isOn ? "mine" : "the files'"}`, (own) =>
      Object.assign(own[name] ?? {}, { replaces_files: isOn }),
    );
  const inFiles =
    low !== undefined && `${[...new Set([low, high])].map(plain).join(" to ")} in your files`;
  const said =
    typed && inFiles
      ? h(
          "div",
          { class: `holds ${holds === "files" ? "alert" : ""}` },
          h("p", {}, state.unsaved.length ? "…" : which),
          tick("Use mine in place of the files'", typed.replaces_files, overrule),
        )
      : inFiles && holds === "missing" && h("p", { class: "holds alert" }, which);
  return numberField({
    id: name,
    label,
    value: typed?.value,
    empty: inFiles || "",
    isPositive: name === "hours",
    set,
    help: [help, said],
  });
}
