// Step 2: the building, today's cells, and where the machines stand.

import {
  addCell,
  buildingOf,
  dragToday,
  forgetFloor,
  moveToday,
  placeCell,
  renameCell,
  setSpace,
} from "../actions/floor-edits.js";
import { save } from "../actions/saving.js";
import { addFiles } from "../actions/scenarios.js";
import { hrefOf } from "../core/address.js";
import { h, idOf } from "../core/dom.js";
import { cellsOf, hasLayout, kindOf, layoutOf, machinesOf, standsInCell } from "../core/floor.js";
import { number } from "../core/numbers.js";
import { choicesOf, state, update } from "../core/state.js";
import { placed } from "../floor/geometry.js";
import { machineList, machineMenu } from "../floor/machines.js";
import { floorMap } from "../floor/map.js";
import { firstRuler, ruler } from "../floor/ruler.js";
import { trafficIn, withLoads } from "../floor/standings.js";
import {
  button,
  card,
  faultList,
  filePicker,
  folded,
  form,
  list,
  note,
  row,
  table,
  tableRow,
  textInput,
} from "../parts/controls.js";
import { breaches, figures } from "../parts/figures.js";
import { numberField } from "../parts/number-field.js";
import { machinesCard, pinsCard } from "./machines.js";

/** @param {Scenario} scenario */
export function floorStep(scenario) {
  const choices = choicesOf(scenario);
  const { picture } = state;
  const isMeasuring = picture && (state.ruler || !choices.picture_width);
  const next = h(
    "a",
    { class: "primary aside", href: hrefOf({ scenario: scenario.id, step: "plan" }) },
    "Next: plan",
  );
  const passedOver =
    scenario.reading?.warnings.filter(({ code }) =>
      ["unused_choice", "overridden"].includes(code),
    ) ?? [];
  return [
    card(
      "today",
      "Today's floor",
      note(
        "Show where the machines stand now, and a plan will tell you what moving them saves. You may skip this, and start from a bare floor.",
      ),
      row(
        !isMeasuring && addCellButton(cellsOf(choices, scenario)),
        pictureControls(scenario, choices),
        next,
      ),
      isMeasuring ? ruler(picture, Boolean(choices.picture_width)) : editor(scenario, choices),
      faultList(scenario.faults.filter(({ field }) => field !== "choices.hours")),
      list(
        passedOver.map(({ message }) => message),
        "alert",
      ),
    ),
    machinesCard(scenario, choices),
    pinsCard(scenario, choices),
  ];
}

/** @param {DrawnCell[]} cells */
function addCellButton(cells) {
  let n = cells.length + 1;
  while (cells.some(({ name }) => name === `Cell ${n}`)) n++;
  return button("Add a cell", () => addCell(`Cell ${n}`), { id: "add-cell" });
}

/** @param {Scenario} scenario @param {Choices} choices */
function pictureControls({ picture: file }, { picture_width: width }) {
  const { picture } = state;
  const accept = "image/png,image/jpeg,image/gif,image/webp,image/svg+xml";
  return [
    filePicker(file ? "Change the picture" : "Add a picture of the building", "", addFiles, {
      accept,
    }),
    picture &&
      width &&
      !state.ruler &&
      button(`Scale: the picture is ${number(width)} m wide`, () =>
        update({ ruler: firstRuler(picture) }),
      ),
    file &&
      button("Remove the picture", () => save({ label: "Remove the picture", remove: file.name })),
  ];
}

/** @param {Scenario} scenario @param {Choices} choices */
function editor(scenario, choices) {
  const [drawn, building] = [cellsOf(choices, scenario), buildingOf(choices)];
  const cells = placed(drawn, building);
  const names = cells.map(({ name }) => name);
  const machines = machinesOf(choices, scenario).filter(standsInCell);
  const rows = layoutOf(choices, scenario).filter(
    (one) => names.includes(one.cell) && machines.some(({ name }) => name === one.machine),
  );
  const fixed = machines
    .filter((machine) => kindOf(machine) === "MACHINE_KIND_FIXED")
    .map(({ name }) => name);
  const period = state.trial?.evaluation.periods[0] ?? "";
  const waiting = machines.flatMap(({ name, available, members }) => {
    const there = rows.reduce((sum, one) => sum + (one.machine === name ? one.count : 0), 0);
    const count = (available ?? (members.length || 1)) - there;
    return count > 0 ? [{ machine: name, cell: "", count }] : [];
  });
  if (!cells.length && !building) {
    return h(
      "p",
      { class: "empty" },
      "No cells yet. Add one for each bay or department, then drag its machines into it.",
    );
  }
  // Until then the work at the other machines is not routed, and every figure would flatter.
  const isComplete = waiting.every(
    ({ machine }) =>
      !scenario.machine_hours[machine] || rows.some((one) => one.machine === machine),
  );
  const standings = withLoads(rows, isComplete ? period : "", ({ machine }) =>
    fixed.includes(machine) ? "fixed" : undefined,
  );
  const hasDistances = scenario.outline?.distances.length;
  return [
    hasLayout(scenario) && isComplete && figures(),
    h(
      "div",
      { class: "with-tray" },
      floorMap({
        cells,
        standings,
        move: moveToday,
        building,
        place: placeCell,
        ...trafficIn(period),
        ...(!isComplete && { traffic: [] }),
      }),
      tray(waiting, names),
    ),
    note(
      "Drag a cell by its name, and size it by its corner. Drag a machine, or press it to choose a cell. ",
      isComplete
        ? period && `Lines show the trips in ${period}. `
        : "Figures appear once every machine has a place. ",
      cells.length &&
        drawn[0].x === undefined &&
        (hasDistances
          ? "Distances come from your files until you move a cell."
          : "Every trip counts alike until you move a cell. From then on, the cost of carrying is for each metre."),
    ),
    isComplete && breaches(),
    machineMenu(names, moveToday),
    cells.length &&
      folded(
        "Names, positions and space of the cells",
        cellTable(cells, drawn[0].x !== undefined),
        (choices.cells.length || choices.layout) &&
          h("p", {}, button("Take the floor from the files again", forgetFloor)),
      ),
  ];
}

/** @param {Standing[]} waiting @param {string[]} cells */
function tray(waiting, cells) {
  const putAll = (/** @type {FormData} */ fields) => {
    const to = `${fields.get("cell")}`;
    const drags = waiting.flatMap(({ machine, count }) =>
      Array(count).fill({ machine, from_cell: "", to_cell: to }),
    );
    dragToday(`Put the other machines in ${to}`, drags);
  };
  return h(
    "div",
    { class: "tray", "data-cell": "", tabindex: -1 },
    h("h3", {}, "Not placed"),
    waiting.length
      ? machineList(waiting, moveToday)
      : note("Every machine has a place. Drop one here to take it out."),
    waiting.length > 1 &&
      cells.length &&
      form(
        putAll,
        h("button", {}, "Put all in"),
        h(
          "select",
          { name: "cell", "aria-label": "Cell for all that are not placed" },
          cells.map((name) => h("option", { value: name }, name)),
        ),
      ),
  );
}

/** @param {PlacedCell[]} cells @param {boolean} hasPositions */
function cellTable(cells, hasPositions) {
  const rowOf = (/** @type {PlacedCell} */ cell, /** @type {number} */ n) => {
    const { name } = cell;
    const rename = (/** @type {string} */ text) => {
      if (!text || text === name) return;
      if (cells.some((other) => other.name === text))
        update({ message: { text: `There is a cell ${text} already.`, isBad: true } });
      else renameCell(name, text);
    };
    const length = (/** @type {"x" | "y" | "width" | "height"} */ key) =>
      numberField({
        id: idOf("cell", `${n}`, key),
        label: `${key === "height" ? "depth" : key} of ${name}`,
        value: hasPositions ? cell[key] : undefined,
        set: (value) => value === undefined || placeCell({ ...cell, [key]: value }),
        isSigned: key.length === 1,
        isPositive: key.length > 1,
        isBare: true,
      });
    return tableRow(
      `${n}`,
      textInput(idOf("cell", `${n}`, "name"), name, rename, { "aria-label": `Name of ${name}` }),
      [
        .../** @type {const} */ (["x", "y", "width", "height"]).map(length),
        numberField({
          id: idOf("cell", `${n}`, "space"),
          label: `Space of ${name}`,
          value: cell.max_space,
          empty: "default",
          set: (value) => setSpace(name, value),
          isBare: true,
        }),
        button("Remove", () => renameCell(name, ""), { "aria-label": `Remove ${name}` }),
      ],
    );
  };
  return [
    table(
      "Cells",
      ["Name", "Centre x", "Centre y", "Width", "Depth", "Space for machines", ""],
      cells.map(rowOf),
    ),
    note(
      "Distances run from centre to centre, along the aisles: along x, and then along y, which grows upwards. A machine takes a space of 1, unless you give it another. With no space given, the flow method lets a cell hold 1.25 times an even share of the machines, or what it holds today if that is more.",
    ),
  ];
}
