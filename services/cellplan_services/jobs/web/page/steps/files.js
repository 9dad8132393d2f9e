// Step 1: the files, their questions, and what they add up to.

import { removePool } from "../actions/floor-edits.js";
import { choose, save } from "../actions/saving.js";
import { hrefOf } from "../core/address.js";
import { scenarioPath } from "../core/api.js";
import { h } from "../core/dom.js";
import { counted, number } from "../core/numbers.js";
import { choicesOf, state } from "../core/state.js";
import { answerInWords, TABLES, VALUES } from "../core/words.js";
import { card, chip, faultList, folded, form, list, note, row, select } from "../parts/controls.js";
import { downloadLink } from "../parts/downloads.js";
import { exportPicker } from "./home.js";
import { previews } from "./previews.js";
import { addAnswer, questionView, suggestionView } from "./questions.js";

/** @param {Scenario} scenario */
export function filesStep(scenario) {
  const { files, questions, faults, reading } = scenario;
  const { answers, pools } = choicesOf(scenario);
  const answerChip = (/** @type {string} */ text, /** @type {number} */ n) => {
    const remove = () =>
      choose(`Take back: ${answerInWords(text)}`, (choices) => {
        choices.answers = choices.answers.filter((other) => other !== text);
      });
    const view = chip(answerInWords(text), remove);
    return { ...view, props: { key: `${n} ${text}` } };
  };
  return [
    card(
      "files",
      "Your export",
      exportPicker(),
      h(
        "ul",
        { class: "chips", "aria-label": "Files" },
        files.map(({ name }) => chip(name, () => save({ label: `Remove ${name}`, remove: name }))),
      ),
    ),
    files.length &&
      card(
        "reading",
        reading
          ? "What it adds up to"
          : questions.length
            ? "The files leave something open"
            : "The files cannot be read yet",
        questions.map(questionView),
        faultList(faults),
        !reading &&
          !questions.length &&
          scenario.previews.length &&
          note("Below, you can say what each table and column holds."),
        reading && totalsView(scenario, reading),
        (answers.length || pools.length) &&
          row(
            h("span", { class: "note" }, "Your answers:"),
            h(
              "ul",
              { class: "chips", "aria-label": "Answers" },
              answers.map(answerChip),
              pools.map(({ name }) => chip(`Pool: ${name}`, () => removePool(name))),
            ),
          ),
        reading && onwards(scenario),
      ),
    files.length &&
      card(
        "tables",
        "How it was read",
        previews(scenario),
        reading && audit(reading),
        ownSettings(),
      ),
  ];
}

/** @param {Scenario} scenario @param {Reading} reading */
function totalsView({ values, choices }, { totals, warnings, suggestions, settings }) {
  const isStale = state.unsaved.length > 0;
  const tiles = Object.entries({
    Orders: totals.orders,
    Parts: totals.parts,
    "Machine types": totals.machines,
    Periods: totals.periods.length,
    Pieces: totals.pieces,
    "Machine hours": totals.hours,
  }).map(
    ([name, value]) =>
      value !== undefined &&
      h("div", {}, h("dt", {}, name), h("dd", {}, h("strong", {}, isStale ? "…" : number(value)))),
  );
  const busiest = Object.entries(totals.busiest_machines)
    .sort(([, one], [, other]) => other - one)
    .map(([machine, hours]) => `${machine} (${number(hours)} h)`);
  const scale = choices.demand_scale ?? 1;
  const overruled = values.filter(
    ({ name, lowest_in_files: own }) => choices[name] && own !== undefined,
  );
  const doubts = [
    ...warnings.filter(({ code }) => code !== "period_length").map(({ message }) => message),
    ...overruled.map(({ name, note: text }) => `${VALUES[name]}: ${text}`),
    ...(scale === 1 ? [] : [`Demand is set to ${number(scale * 100)} % of that in the files.`]),
  ];
  return [
    note("These totals are what gets planned. Hold them against what you know of your shop."),
    h("dl", { id: "totals", class: "tiles", "aria-busy": isStale }, tiles),
    h("p", {}, `Busiest: ${isStale ? "…" : `${busiest.join(", ")}.`}`),
    list(doubts, "alert"),
    periodPicker(settings),
    suggestions.length &&
      h(
        "div",
        { class: "suggestions", tabindex: -1 },
        h("h3", {}, "Machines that look alike"),
        note("Pooled machines share their work, and are planned as copies of one type."),
        suggestions.map(suggestionView),
      ),
  ];
}

/** Only dated orders have a length of period to choose. @param {string} settings */
function periodPicker(settings) {
  const pattern = /^period_length = "(\w+)"$/m;
  const waiting = state.unsaved.filter(({ key }) => key === "period").at(-1);
  const length = waiting?.label.split(" ").at(-1) ?? pattern.exec(settings)?.[1];
  const set = (/** @type {string} */ value) => {
    const label = `A period is a ${value}`;
    /** @type {Edit} */
    const edit = (choices) => {
      choices.answers = choices.answers.filter((text) => !text.startsWith("# A period is a "));
      choices.answers.push(`# ${label}\nperiod_length = "${value}"\n`);
    };
    choose(label, edit, "period");
  };
  const options = ["week", "month", "quarter", "year"].map((name) => [name]);
  return (
    length && h("label", { class: "row" }, "Sum the orders by", select(options, length, set, {}))
  );
}

/** @param {Scenario} scenario */
const onwards = ({ id, reading }) =>
  h(
    "div",
    { class: "row onwards" },
    h("a", { class: "primary", href: hrefOf({ scenario: id, step: "floor" }) }, "Next: the floor"),
    h("a", { href: hrefOf({ scenario: id, step: "plan" }) }, "Skip to planning"),
    reading?.settings &&
      !state.unsaved.length &&
      h(
        "span",
        { class: "note aside" },
        downloadLink(scenarioPath(id), "recipe.toml", "Save the recipe"),
        " to reuse your answers, hours and costs with the next export.",
      ),
  );

/** @param {Reading} reading */
function audit({ audit: accounts }) {
  const lines = accounts
    .filter(({ subject, code }) => subject === "rows" && code !== "header")
    .map(({ table, fate, count, code, reason, pieces, hours }) => {
      const weight = [pieces && counted(pieces, "piece"), hours && counted(hours, "hour")]
        .filter(Boolean)
        .join(", ");
      return `${TABLES[table] ?? table}: ${counted(count, "row")} ${fate}${code === "data" ? "" : `: ${reason}`}${weight && ` (${weight})`}`;
    });
  return (
    lines.length &&
    h(
      "div",
      { id: "audit", class: state.unsaved.length > 0 && "stale" },
      h("h3", {}, "What became of the rows"),
      list(lines),
    )
  );
}

function ownSettings() {
  const submit = (/** @type {FormData} */ fields) => {
    const settings = `${fields.get("settings")}`.trim();
    if (settings) addAnswer({ label: settings, settings });
  };
  return folded(
    "Type a setting",
    note('Where a message names a setting, give it here, such as time_unit = "hours".'),
    form(
      submit,
      h("textarea", {
        name: "settings",
        rows: 2,
        "aria-label": "Settings for reading",
        spellcheck: "false",
      }),
      h("button", {}, "Read again"),
    ),
  );
}
