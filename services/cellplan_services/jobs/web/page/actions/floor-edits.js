// Changes to today's floor. The first takes over what the files had, so that none of it is lost.

import { cellsOf, layoutOf, pinsOf, withDrag } from "../core/floor.js";
import { plain } from "../core/numbers.js";
import { state, update } from "../core/state.js";
import { dragInWords } from "../core/words.js";
import { freePlace, placed, tidy } from "../floor/geometry.js";
import { choose } from "./saving.js";

/** The building, if its picture has a scale. @param {Choices} choices */
export const buildingOf = ({ picture_width: width }) =>
  width && state.picture ? { x: width, y: width * state.picture.aspect } : undefined;

/** @param {string} name */
export const addCell = (name) =>
  choose(`Add the cell ${name}`, (choices, scenario) => {
    const [cells, building] = [cellsOf(choices, scenario), buildingOf(choices)];
    if (cells.some((cell) => cell.name === name)) return;
    if (!building && cells[0]?.x === undefined) choices.cells = [...cells, { name }];
    else {
      const others = placed(cells, building);
      choices.cells = [...others, { name, ...freePlace(others, building) }];
    }
  });

/** Cells have positions all together or not at all. @param {PlacedCell} cell */
export const placeCell = ({ name, x, y, width, height }) =>
  choose(
    `Place ${name} at ${plain(x)}, ${plain(y)}`,
    (choices, scenario) => {
      choices.cells = placed(cellsOf(choices, scenario), buildingOf(choices)).map((cell) =>
        cell.name === name ? { ...cell, x, y, width, height } : cell,
      );
    },
    `place ${name}`,
  );

/** @param {string} name @param {number | undefined} space */
export const setSpace = (name, space) =>
  choose(`Set the space of ${name}`, (choices, scenario) => {
    choices.cells = cellsOf(choices, scenario).map((cell) =>
      cell.name === name ? { ...cell, max_space: space } : cell,
    );
  });

/** Its machines and pins follow it. @param {string} old @param {string} name "" removes it */
export const renameCell = (old, name) =>
  choose(name ? `Rename ${old} to ${name}` : `Remove the cell ${old}`, (choices, scenario) => {
    /** @type {<Row extends {cell: string}>(row: Row) => Row} */
    const renamed = (row) => (row.cell === old ? { ...row, cell: name } : row);
    const pins = pinsOf(choices, scenario);
    const parts = new Set(pins.filter(({ cell }) => cell === old).map(({ part }) => part));
    choices.pins = [
      ...choices.pins.filter(({ part }) => !parts.has(part)),
      ...pins.filter(({ part }) => parts.has(part)).map(renamed),
    ];
    const rows = layoutOf(choices, scenario).map(renamed);
    choices.layout = { machines: rows.filter(({ cell }) => cell) };
    choices.cells = cellsOf(choices, scenario)
      .map((cell) => (cell.name === old ? { ...cell, name } : cell))
      .filter((cell) => cell.name);
  });

/** Cells that were placed on the picture stay where they are on it. @param {number} width */
export const setScale = (width) =>
  choose("Set the scale of the picture", (choices, scenario) => {
    const factor = width / (choices.picture_width ?? width);
    choices.picture_width = width;
    if (factor === 1 || choices.cells[0]?.x === undefined) return;
    const scaled = (/** @type {number} */ length) => tidy(length * factor, width);
    choices.cells = placed(cellsOf(choices, scenario)).map((cell) => ({
      ...cell,
      x: scaled(cell.x),
      y: scaled(cell.y),
      width: scaled(cell.width),
      height: scaled(cell.height),
    }));
  });

/** @param {string} label @param {Omit<Drag, "period">[]} drags */
export function dragToday(label, drags) {
  choose(label, (choices, scenario) => {
    choices.layout = { machines: drags.reduce(withDrag, layoutOf(choices, scenario)) };
  });
  update({ spoken: label });
}

/** @type {Mover} */
export function moveToday(machine, from_cell, to_cell) {
  const drag = { machine, from_cell, to_cell };
  dragToday(dragInWords(drag), [drag]);
}

export const forgetFloor = () =>
  confirm("Drop your cells and today's layout, and take those in the files?") &&
  choose("Take the floor from the files", (choices) => {
    Object.assign(choices, { cells: [], layout: undefined });
  });

/** @param {string} label @param {MachineEdit} edit */
export const editMachine = (label, edit) =>
  choose(label, (choices) => {
    const before = choices.machines.find(({ name }) => name === edit.name);
    choices.machines = [
      ...choices.machines.filter((one) => one !== before),
      { ...before, ...edit },
    ];
  });

/** A pool that is pooled again brings its members. @param {string} name @param {string[]} ticked */
export const addPool = (name, ticked) =>
  choose(`Pool ${ticked.join(", ")}`, (choices) => {
    const membersOf = (/** @type {string} */ one) =>
      choices.pools.find((pool) => pool.name === one)?.members ?? [one];
    const members = ticked.flatMap(membersOf);
    choices.pools = [
      ...choices.pools.filter((pool) => !ticked.includes(pool.name)),
      { name, members },
    ];
  });

/** @param {string} name */
export const removePool = (name) =>
  choose(`Split the pool ${name}`, (choices) => {
    const members = [...(choices.pools.find((pool) => pool.name === name)?.members ?? [])];
    choices.pools = choices.pools.filter((pool) => pool.name !== name);
    choices.machines = choices.machines.filter((edit) => edit.name !== name);
    if (!choices.layout) return;
    // Its copies on the floor become its members, in turn.
    choices.layout.machines = choices.layout.machines.flatMap((row) =>
      row.machine === name
        ? members.splice(0, row.count).map((machine) => ({ machine, cell: row.cell, count: 1 }))
        : [row],
    );
  });

/** @param {string} part @param {string} cell "" frees the part */
export const pinPart = (part, cell) =>
  choose(cell ? `Pin ${part} to ${cell}` : `Free ${part}`, (choices) => {
    choices.pins = [...choices.pins.filter((pin) => pin.part !== part), { part, cell }];
  });
