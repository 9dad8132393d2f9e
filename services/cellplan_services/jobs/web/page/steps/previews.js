// The top of each table, where any column can be given any role.

import { choose } from "../actions/saving.js";
import { h, idOf } from "../core/dom.js";
import { counted } from "../core/numbers.js";
import { choicesOf, state } from "../core/state.js";
import { roleName, sentence, TABLES } from "../core/words.js";
import { button, list, note, select, table } from "../parts/controls.js";

const MOST_OPEN = 2;
const ROWS_SHOWN = 5;
const OTHERWISE = "*";

/** @param {Scenario} scenario */
export function previews(scenario) {
  const { tables, columns } = scenario.choices;
  const forget = () =>
    choose("Forget the roles that were set", (choices) =>
      Object.assign(choices, { tables: {}, columns: [] }),
    );
  return [
    scenario.previews.length &&
      note(
        "Above each column stands what it was taken for. Change any that is wrong or was missed.",
      ),
    scenario.previews.map((preview) => previewView(preview, scenario)),
    (columns.length || Object.keys(tables).length) &&
      h("p", {}, button("Forget the roles that I set", forget)),
  ];
}

/** @param {TablePreview} preview @param {Scenario} scenario */
function previewView(preview, scenario) {
  const { source, table: kind, columns, rows } = preview;
  const setKind = (/** @type {string} */ chosen) =>
    choose(`Read ${source} as ${TABLES[chosen] ?? "nothing"}`, (choices) => {
      const others = Object.entries(choices.tables).filter(([, own]) => own !== source);
      choices.tables = Object.fromEntries([
        ...others,
        ...(kind ? [[kind, ""]] : []),
        ...(chosen ? [[chosen, source]] : []),
      ]);
    });
  const unread = columns.filter(({ used }) => !used).length;
  const about = kind
    ? `${TABLES[kind]}, ${counted(rows, "row")}${unread ? `, ${counted(unread, "column")} not read` : ""}`
    : "not read";
  const depth = Math.min(ROWS_SHOWN, Math.max(0, ...columns.map(({ values }) => values.length)));
  const body = Array.from({ length: depth }, (_, n) =>
    h(
      "tr",
      {},
      columns.map(({ values, used }) => h("td", { class: !used && "unread" }, values[n])),
    ),
  );
  const heads = columns.map((column) => [
    kind && rolePicker(column, preview, scenario),
    h("span", {}, column.header),
  ]);
  const notes = scenario.reading?.tables.find((read) => read.table === kind)?.notes ?? [];
  return h(
    "details",
    {
      key: `${source} ${scenario.previews.filter((one) => one.source === source).indexOf(preview)}`,
      open:
        scenario.previews.length <= MOST_OPEN ||
        columns.some(({ header, role }) => header !== role),
    },
    h("summary", {}, source, " ", h("span", { class: "note" }, about)),
    h(
      "label",
      { class: "row" },
      "This table holds",
      select([["", "Nothing to read"], ...Object.entries(TABLES)], kind, setKind, {}),
    ),
    table(`The top of ${source}`, heads, body, "preview"),
    kind &&
      unread &&
      h(
        "p",
        {},
        h("strong", {}, "Not read: "),
        columns.flatMap(({ used, header }) => (used ? [] : header)).join(", "),
      ),
    list(notes.map(sentence), "note"),
  );
}

/** @param {PreviewColumn} column @param {TablePreview} preview @param {Scenario} scenario */
function rolePicker({ header, role, used }, { table: kind, roles, source }, scenario) {
  const isThis = (/** @type {ColumnChoice} */ one) => one.table === kind && one.header === header;
  const set = (/** @type {string} */ chosen) =>
    chosen === OTHERWISE ||
    choose(
      `${header}: ${roleName(chosen || "not read")}`,
      (choices) => {
        const isDisplaced = (/** @type {ColumnChoice} */ one) =>
          chosen && one.table === kind && one.role === chosen;
        choices.columns = [
          ...choices.columns.filter((one) => !isThis(one) && !isDisplaced(one)),
          { table: kind, header, role: chosen },
        ];
      },
      idOf("role", kind, header),
    );
  const waiting = state.unsaved.length ? choicesOf(scenario).columns.find(isThis) : undefined;
  const value = waiting?.role ?? (role || (used ? OTHERWISE : ""));
  const options = [
    ["", "Not read"],
    ...(used && !role ? [[OTHERWISE, "Read in another way"]] : []),
    ...roles.map((one) => [one, roleName(one)]).sort((a, b) => a[1].localeCompare(b[1])),
  ];
  return select(options, value, set, {
    id: idOf("role", source, header),
    class: value && "used",
    "aria-label": `Role of ${header}`,
  });
}
