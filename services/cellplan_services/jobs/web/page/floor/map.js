// A floor: the building, the cells on it, the flows between them and the machines in them.

import { h, idOf } from "../core/dom.js";
import { counted } from "../core/numbers.js";
import { state, update } from "../core/state.js";
import { followPointer, onArrows } from "./dragging.js";
import { flows } from "./flows.js";
import { boxOf, schematic, tidy, toScale } from "./geometry.js";
import { machineList, machineMarks } from "./machines.js";

// As in the report, so that a cell has the same colour in both.
const COLOURS =
  "0072B2 E69F00 009E73 CC79A7 56B4E9 D55E00 C7B800 332288 882255 44AA99 999933".split(" ");

/**
 * @typedef {object} FloorView
 * @property {PlacedCell[]} cells
 * @property {Standing[]} standings
 * @property {Mover} move
 * @property {Point} [building] Its size, if its picture is to be shown.
 * @property {Traffic[]} traffic
 * @property {number} mostTrips
 * @property {boolean} isStale Whether the traffic belongs to an earlier layout.
 * @property {(cell: PlacedCell) => void} [place] Given if the cells can be moved.
 */

const sizes = new ResizeObserver(([{ contentRect }]) => {
  const floorWidth = Math.floor(contentRect.width);
  if (floorWidth && floorWidth !== state.floorWidth)
    requestAnimationFrame(() => update({ floorWidth }));
});
/** @type {Element | undefined} */
let measured;

/** Keeps `floorWidth` at this element's width. @param {Element} element */
export function measure(element) {
  if (element === measured) return;
  measured = element;
  sizes.disconnect();
  sizes.observe(element);
  update({ floorWidth: element.clientWidth });
}

/** @param {Omit<Box, "name">} box */
const positionOf = ({ x, y, width, height }) => ({
  left: `${x - width / 2}px`,
  top: `${y - height / 2}px`,
  width: `${width}px`,
  height: `${height}px`,
});

/** @param {number} n */
const colourOf = (n) => ({ "--cell": `#${COLOURS[n % COLOURS.length]}` });

/** The cell's name, which moves it, and its corner, which sizes it.
 * @param {PlacedCell} cell @param {Drawing} drawing @param {(cell: PlacedCell) => void} place */
function handles(cell, { scale, width: pixels }, place) {
  const round = (/** @type {number} */ length) => tidy(length, pixels / scale);
  /** @param {Point} shift In pixels. @param {boolean} isSizing */
  const shifted = (shift, isSizing) => {
    if (!isSizing)
      return { ...cell, x: round(cell.x + shift.x / scale), y: round(cell.y - shift.y / scale) };
    const width = round(Math.max(40 / scale, cell.width + shift.x / scale));
    const height = round(Math.max(30 / scale, cell.height + shift.y / scale));
    return {
      ...cell,
      width,
      height,
      x: round(cell.x + (width - cell.width) / 2),
      y: round(cell.y - (height - cell.height) / 2),
    };
  };
  const dragging = (/** @type {boolean} */ isSizing) => (/** @type {PointerEvent} */ event) =>
    followPointer(
      event,
      (shift) => update({ sketch: shifted(shift, isSizing) }),
      (isDropped) => {
        if (isDropped && state.sketch) place(state.sketch);
        update({ sketch: undefined });
      },
    );
  const onkeydown = onArrows(({ x, y }, { shiftKey }) => {
    const next = shifted({ x: x * 10, y: y * 10 }, shiftKey);
    place(next);
    update({ spoken: `${cell.name} at ${next.x}, ${next.y}, ${next.width} by ${next.height}` });
  });
  const label = `${cell.name}: arrow keys move it, and with Shift they size it`;
  return [
    h(
      "button",
      {
        type: "button",
        id: idOf("cell", cell.name),
        class: "head",
        "aria-label": label,
        onpointerdown: dragging(false),
        onkeydown,
      },
      cell.name,
    ),
    h("span", { class: "corner", onpointerdown: dragging(true) }),
  ];
}

/** @param {FloorView} view */
export function floorMap({ cells, standings, move, building, traffic, mostTrips, isStale, place }) {
  const within = cells.map(({ name }) => standings.filter(({ cell }) => cell === name));
  const counts = within.map((own) => own.length);
  const drawing =
    (!building && !place && schematic(cells, counts, state.floorWidth)) ||
    toScale(cells, counts, state.floorWidth, building);
  const { sketch, picture } = state;
  drawing.boxes = drawing.boxes.map((box) =>
    box.name === sketch?.name ? boxOf(sketch, drawing) : box,
  );
  const copies = (/** @type {number} */ n) => within[n].reduce((sum, { count }) => sum + count, 0);
  /** @type {(n: number, style: object, head: View, body: View) => Tag} */
  const cellView = (n, style, head, body) =>
    h(
      "div",
      {
        key: cells[n].name,
        class: "cell",
        "data-cell": cells[n].name,
        style: { ...style, ...colourOf(n) },
      },
      head,
      body,
    );
  const title = (/** @type {number} */ n) =>
    h("div", { class: "head", title: cells[n].name }, cells[n].name);
  const outline =
    building &&
    boxOf(
      { name: "", x: building.x / 2, y: building.y / 2, width: building.x, height: building.y },
      drawing,
    );
  return h(
    "div",
    { class: isStale ? "floor stale" : "floor", ref: measure },
    h(
      "div",
      { class: building ? "map" : "map bare", style: { height: `${drawing.height}px` } },
      outline &&
        h("img", {
          src: picture?.url,
          alt: "The plan of the building",
          draggable: "false",
          style: positionOf(outline),
        }),
      flows(traffic, mostTrips, drawing),
      drawing.boxes.map((box, n) =>
        cellView(
          n,
          positionOf(box),
          place ? handles(cells[n], drawing, place) : title(n),
          drawing.holdsMachines
            ? machineList(within[n], move)
            : h(
                "span",
                { class: "count" },
                counted(copies(n), "machine"),
                machineMarks(within[n], move),
              ),
        ),
      ),
    ),
    !drawing.holdsMachines &&
      h(
        "p",
        { class: "note" },
        "Each square is a machine: point at it for its name, or drag it. The cards below list them all.",
      ),
    !drawing.holdsMachines &&
      h(
        "div",
        { class: "cells" },
        cells.map((_, n) => cellView(n, {}, title(n), machineList(within[n], move))),
      ),
  );
}
