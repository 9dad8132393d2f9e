// What a planner knows of single machines and parts.

import { addPool, editMachine, pinPart, removePool } from "../actions/floor-edits.js";
import { h, idOf } from "../core/dom.js";
import { cellsOf, kindOf, machinesOf, pinsOf } from "../core/floor.js";
import { number, plain } from "../core/numbers.js";
import { state, update } from "../core/state.js";
import { KINDS } from "../core/words.js";
import {
  button,
  card,
  chip,
  form,
  note,
  select,
  table,
  tableRow,
  tick,
} from "../parts/controls.js";
import { numberField } from "../parts/number-field.js";

const MOST_SUGGESTED = 2000;
const COLUMNS = /** @type {const} */ ([
  ["available", "Copies on hand", "as needed"],
  ["price", "Price of one more", "none"],
  ["relocation_cost", "Cost of relocating", "the usual"],
  ["space", "Space", "1"],
]);

/** @param {Scenario} scenario @param {Choices} choices */
export function machinesCard(scenario, choices) {
  const hours = new Map(Object.entries(scenario.machine_hours));
  const machines = machinesOf(choices, scenario);
  const ticked = state.ticked.filter((name) => machines.some((machine) => machine.name === name));
  const rowOf = (/** @type {Machine} */ machine) => {
    const { name, members } = machine;
    const edit = choices.machines.find((one) => one.name === name);
    const setTicked = (/** @type {boolean} */ isOn) =>
      update({ ticked: isOn ? [...ticked, name] : ticked.filter((other) => other !== name) });
    const head = [
      tick(name, ticked.includes(name), setTicked),
      members.length &&
        note(
          members.join(", "),
          " ",
          choices.pools.some((pool) => pool.name === name) &&
            button("Split", () => removePool(name), {
              class: "small",
              "aria-label": `Split the pool ${name}`,
            }),
        ),
    ];
    const fields = COLUMNS.map(([key, label, usual]) =>
      numberField({
        id: idOf("edit", name, key),
        label: `${label}: ${name}`,
        value: edit?.[key],
        empty: machine[key] === undefined ? usual : plain(machine[key]),
        set: (value, words) => editMachine(words, { name, [key]: value }),
        isWhole: key === "available",
        isBare: true,
      }),
    );
    const setKind = (/** @type {string} */ kind) =>
      editMachine(`${name}: ${KINDS[kind]}`, { name, kind });
    return tableRow(name, head, [
      number(hours.get(name) ?? 0),
      select(Object.entries(KINDS), kindOf(machine), setKind, { "aria-label": `Kind: ${name}` }),
      ...fields,
    ]);
  };
  const pool = (/** @type {FormData} */ fields, /** @type {HTMLFormElement} */ element) => {
    if (ticked.length < 2) return;
    addPool(`${fields.get("name")}`.trim() || `${ticked[0]} pool`, ticked);
    element.reset();
    update({ ticked: [] });
  };
  return card(
    "machines",
    "Machines",
    note(
      "Grey values come from your files, or are the usual. Type over any of them. A fixed machine stays in its cell, and a shared one serves all cells from outside.",
    ),
    table(
      "Machine types",
      ["Machine", "Hours of work", "Kind", ...COLUMNS.map(([, label]) => label)],
      machines.map(rowOf),
    ),
    h(
      "div",
      { class: ticked.length > 0 && "pooling" },
      form(
        pool,
        h(
          "span",
          {},
          ticked.length < 2
            ? "Tick machines that can do each other's work, to pool them."
            : `Pool these ${ticked.length} machines as one type.`,
        ),
        h("input", {
          name: "name",
          "aria-label": "Name of the pool",
          placeholder: "Name of the pool",
          autocomplete: "off",
        }),
        h("button", { "aria-disabled": ticked.length < 2 }, "Pool"),
      ),
    ),
  );
}

/** @param {Scenario} scenario @param {Choices} choices */
export function pinsCard(scenario, choices) {
  const cells = cellsOf(choices, scenario);
  const parts = scenario.outline?.parts.map(({ name }) => name) ?? [];
  const pin = (/** @type {FormData} */ fields, /** @type {HTMLFormElement} */ element) => {
    const part = `${fields.get("part")}`.trim();
    if (!parts.includes(part))
      return update({ message: { text: `The files have no part "${part}".`, isBad: true } });
    pinPart(part, `${fields.get("cell")}`);
    element.reset();
  };
  const pinChip = (/** @type {Pin} */ { part, cell, period }) =>
    chip(`${part} in ${cell}${period ? `, ${period}` : ""}`, () => pinPart(part, ""));
  return card(
    "pins",
    "Pinned parts",
    note(
      cells.length
        ? "A pinned part is made in the cell that you name."
        : "Add a cell, and you can pin a part to it.",
    ),
    h("ul", { class: "chips" }, pinsOf(choices, scenario).map(pinChip)),
    cells.length &&
      form(
        pin,
        h("input", {
          name: "part",
          list: "parts",
          required: true,
          "aria-label": "Part to pin",
          placeholder: "Part",
          autocomplete: "off",
        }),
        h(
          "datalist",
          { id: "parts" },
          parts.slice(0, MOST_SUGGESTED).map((value) => h("option", { value })),
        ),
        h(
          "select",
          { name: "cell", "aria-label": "Cell to pin it to" },
          cells.map(({ name }) => h("option", { value: name }, name)),
        ),
        h("button", {}, "Pin"),
      ),
  );
}
