// Shows how an export was read, and its questions. `choose` takes an answer's label and settings.

import { button, counted, element, number, sentences, warnings } from "./dom.js";

const MOST_BUTTONS = 6;

/** What looks wrong. The length of a period has a control of its own. */
export const doubtsView = ({ warnings: notices }) =>
  warnings(notices.filter(({ code }) => code !== "period_length").map(({ message }) => message));

export function questionView({ place, cause, answers }, choose) {
  const onchange = ({ target }) => choose(answers[target.selectedIndex - 1]);
  const choices = answers.length <= MOST_BUTTONS
    ? answers.map((answer) => button(answer.label, () => choose(answer)))
    : element("select", { onchange, ariaLabel: "Answer" },
      new Option("Choose…"), answers.map(({ label }) => new Option(label)));
  return element("fieldset", { className: "question" },
    element("legend", {}, "A question"),
    element("p", {}, place ? `${place}: ${cause}.` : `${cause}.`),
    element("div", { className: "row" }, choices));
}

export function readingView(reading, choose) {
  const { tables, ignored, totals, settings } = reading;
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
    tables.length && element("h2", {}, "How it was read"),
    ...tables.map((table) => tableView(table, choose)),
    ignored.length && element("p", {}, `Not read: ${ignored.join(", ")}.`),
    settings && element("p", {},
      element("a", { href: saved, download: "settings.toml" }, "Save these choices"),
      ", and drop them in with your next export."),
  ];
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
      settings: `[columns]\n"${table}.${column}" = ${JSON.stringify(value)}`,
    });
    const options = headers.map((text) => new Option(text, text, false, text === header));
    return element("label", {}, name, element("select", { onchange }, options, new Option("(none)", "")));
  });
  return element("details", { open: columns.some(({ column, header }) => column !== header) },
    element("summary", {}, `${table}: ${counted(rows, "row")} from ${source}`),
    element("div", { className: "fields narrow" }, pickers),
    element("div", { className: "note" }, sentences(notes)));
}
