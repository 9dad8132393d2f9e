// Shows how an export was read, and its questions. `choose` takes an answer's label and settings.

import { button, counted, element, number, sentences, warnings } from "./dom.js";

const MOST_BUTTONS = 8;

/** What looks wrong. The length of a period has a control of its own. */
export const doubtsView = ({ warnings: notices }, told = "") =>
  warnings(notices
    .filter(({ code, message }) => code !== "period_length" && !told.includes(message))
    .map(({ message }) => message));

/** Pieces and hours, and whatever else tells this answer from the others. */
function totalsOf({ totals }, answers) {
  const differs = (name) => answers.some((one) => one.totals && one.totals[name] !== totals[name]);
  return totals && ["pieces", "hours", ...["parts", "machines", "moves"].filter(differs)]
    .map((name) => counted(totals[name], name.slice(0, -1))).join(", ");
}

export function questionView({ place, cause, answers }, choose) {
  const onchange = ({ target }) => choose(answers[target.selectedIndex - 1]);
  const outcome = (answer) => [totalsOf(answer, answers), answer.example].filter(Boolean);
  const notes = (answer) => outcome(answer).map((line) => element("span", { className: "note" }, line));
  const choices = answers.length <= MOST_BUTTONS
    ? answers.map((answer) => button([answer.label, ...notes(answer)], () => choose(answer)))
    : element("select", { onchange, ariaLabel: "Answer" }, new Option("Choose…"),
      answers.map((answer) => new Option([answer.label, ...outcome(answer)].join("; "))));
  return element("fieldset", { className: "question" },
    element("legend", {}, "A question"),
    element("p", {}, place ? `${place}: ${cause}.` : `${cause}.`),
    element("div", { className: "row" }, choices));
}

export function readingView(reading, choose) {
  const { tables, ignored, totals, settings, audit, suggestions } = reading;
  const figures = {
    Orders: totals.orders,
    Parts: totals.parts,
    "Machine types": totals.machines,
    Periods: totals.periods.length,
    Pieces: totals.pieces,
    "Machine hours": totals.hours,
  };
  const tiles = Object.entries(figures)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) =>
      element("div", {}, element("dt", {}, name), element("dd", {}, number(value))));
  const busiest = Object.entries(totals.busiest_machines)
    .sort(([, one], [, other]) => other - one)
    .map(([machine, hours]) => `${machine} (${number(hours)} h)`);
  const saved = `data:application/toml;charset=utf-8,${encodeURIComponent(settings)}`;
  return [
    element("h2", {}, "What it adds up to"),
    element("p", { className: "note" }, "Hold these against what you know of your shop."),
    element("dl", { className: "tiles" }, tiles),
    busiest.length && element("p", {}, `Busiest: ${busiest.join(", ")}.`),
    doubtsView(reading),
    periodPicker(settings, choose),
    ...suggestions.map((suggestion) => suggestionView(suggestion, choose)),
    tables.length && element("h2", {}, "How it was read"),
    element("div", { id: "audit" }, sentences(audit
      .filter(({ subject, code }) => subject === "rows" && code !== "header").map(accountInWords))),
    ...tables.map((table) => tableView(table, choose)),
    ignored.length && element("p", {}, `Not read: ${ignored.join(", ")}.`),
    settings && element("p", {},
      element("a", { href: saved, download: "recipe.toml" }, "Save the recipe"),
      ", and drop it in with your next export."),
  ];
}

function suggestionView({ cause, answers: [{ settings }] }, choose) {
  const accept = () => choose({ label: cause.split(": the orders of ")[0], settings });
  return element("p", {}, `${cause}. `, button("Pool them", accept));
}

function accountInWords({ table, fate, count, code, reason, pieces, hours }) {
  const weight = [pieces && counted(pieces, "piece"), hours && counted(hours, "hour")].filter(Boolean);
  const why = code === "data" ? "" : `: ${reason}`;
  return `${table}: ${counted(count, "row")} ${fate}${why}${weight.length ? ` (${weight.join(", ")})` : ""}`;
}

/** Only dated orders have a length of period to choose. */
function periodPicker(settings, choose) {
  const length = /^period_length = "(\w+)"$/m.exec(settings)?.[1];
  const onchange = ({ target: { value } }) =>
    choose({ label: `a period is a ${value}`, settings: `period_length = "${value}"` });
  const options = ["week", "month", "quarter", "year"]
    .map((text) => new Option(text, text, false, text === length));
  return length && element("label", { className: "row" },
    "Sum the orders by", element("select", { onchange }, options));
}

function tableView({ table, source, rows, columns, ignored_columns: others, notes }, choose) {
  const headers = [...new Set([...columns.map(({ header }) => header), ...others])];
  const pickers = columns.map(({ column, header }) => {
    const name = column.replaceAll("_", " ");
    const onchange = ({ target: { value } }) => choose({
      label: value ? `${name} is in "${value}"` : `no column has the ${name}`,
      settings: `format = 2\n[columns]\n"${table}.${column}" = ${JSON.stringify(value)}`,
    });
    const options = headers.map((text) => new Option(text, text, false, text === header));
    return element("label", {}, name, element("select", { onchange }, options, new Option("(none)", "")));
  });
  return element("details", { open: columns.some(({ column, header }) => column !== header) },
    element("summary", {}, `${table}: ${counted(rows, "row")} from ${source}`),
    element("div", { className: "fields narrow" }, pickers),
    element("div", { className: "note" }, sentences(notes)));
}
