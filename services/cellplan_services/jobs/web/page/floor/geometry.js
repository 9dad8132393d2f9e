// Where cells go on the screen. Nothing here bears on a plan, but for the first places of new cells.
// A cell's y grows upwards, as in the report, and a pixel's downwards.

const HEAD = 38;
const MACHINE = { width: 130, height: 29 };
const MARGIN = 44;
const GAP = 64;
const TALLEST = 900;
const BARE_FLOOR = { x: 90, y: 50 };

/** Rounded to about a thousandth of the floor. @param {number} length @param {number} floor */
export const tidy = (length, floor) =>
  Number(length.toFixed(Math.min(8, Math.max(0, 2 - Math.floor(Math.log10(floor) - 0.3)))));

/** @type {<Item>(items: Item[]) => [Item, Item][]} */
const pairs = (items) => items.flatMap((one, n) => items.slice(n + 1).map((other) => [one, other]));

/** Every cell with a position and a size. Those without are set out in rows.
 * @param {DrawnCell[]} cells @param {Point} floor @returns {PlacedCell[]} */
export function placed(cells, floor = BARE_FLOOR) {
  const columns = Math.ceil(Math.sqrt(cells.length));
  const rows = Math.ceil(cells.length / columns);
  const spots = cells.map((cell, n) => {
    const row = Math.floor(n / columns);
    const inRow = Math.min(columns, cells.length - row * columns);
    const across = ((n % columns) + 0.5 + (columns - inRow) / 2) / columns;
    const x = cell.x ?? tidy(floor.x * across, floor.x);
    return { ...cell, x, y: cell.y ?? tidy((floor.y * (rows - row - 0.5)) / rows, floor.x) };
  });
  const gaps = pairs(spots).map(([a, b]) => Math.max(Math.abs(a.x - b.x), Math.abs(a.y - b.y)));
  const room = gaps.some(Boolean) ? Math.min(...gaps.filter(Boolean)) : floor.x / 3;
  return spots.map((cell) => ({
    ...cell,
    width: cell.width ?? tidy(room * 0.8, room),
    height: cell.height ?? tidy(room * 0.6, room),
  }));
}

/** Room for one more cell: in the building if there is any, or else to the right.
 * @param {PlacedCell[]} cells @param {Point} [floor] */
export function freePlace(cells, floor) {
  const size = floor ?? BARE_FLOOR;
  const [width, height] =
    floor || !cells.length ? [size.x / 4, size.y / 3] : [cells[0].width, cells[0].height];
  const spots = floor
    ? [0.73, 0.27].flatMap((y) =>
        [0.18, 0.5, 0.82].map((x) => ({ x: x * floor.x, y: y * floor.y })),
      )
    : [];
  const isFree = (/** @type {Point} */ { x, y }) =>
    cells.every(
      (c) => Math.abs(c.x - x) * 2 >= c.width + width || Math.abs(c.y - y) * 2 >= c.height + height,
    );
  const right = Math.max(0, ...cells.map((cell) => cell.x + cell.width / 2));
  const { x, y } =
    spots.find(isFree) ??
    (floor ? { x: floor.x / 2, y: floor.y / 2 } : { x: right + width * 0.75, y: cells[0]?.y ?? 0 });
  const round = (/** @type {number} */ length) => tidy(length, width * 4);
  return { x: round(x), y: round(y), width: round(width), height: round(height) };
}

/** @param {number} machines @param {number} width */
const heightFor = (machines, width) =>
  HEAD +
  MACHINE.height *
    Math.ceil(machines / Math.max(1, Math.floor((width - 12) / (MACHINE.width + 3))));

/** @param {PlacedCell} cell @param {Pick<Drawing, "scale" | "origin">} drawing @returns {Box} */
export const boxOf = ({ name, x, y, width, height }, { scale, origin }) => ({
  name,
  x: origin.x + x * scale,
  y: origin.y - y * scale,
  width: width * scale,
  height: height * scale,
});

/** True to scale. The machines go inside the cells if they all fit.
 * @param {PlacedCell[]} cells @param {number[]} machines @param {number} width @param {Point} [floor]
 * @returns {Drawing} */
export function toScale(cells, machines, width, floor) {
  const ends = (/** @type {"x" | "y"} */ axis, /** @type {"width" | "height"} */ size) => {
    const reach = floor ? 0.5 : 0.8;
    const all = cells.flatMap((cell) => [
      cell[axis] - cell[size] * reach,
      cell[axis] + cell[size] * reach,
    ]);
    if (floor || !cells.length) all.push(0, (floor ?? BARE_FLOOR)[axis]);
    return [Math.min(...all), Math.max(...all)];
  };
  const [[left, right], [bottom, top]] = [ends("x", "width"), ends("y", "height")];
  const scale = Math.min(width / (right - left || 1), (floor ? 560 : 440) / (top - bottom || 1));
  const origin = { x: (width - (right + left) * scale) / 2, y: top * scale };
  const boxes = cells.map((cell) => boxOf(cell, { scale, origin }));
  const holdsMachines = boxes.every(
    (box, n) => box.width >= MACHINE.width + 12 && box.height >= heightFor(machines[n], box.width),
  );
  return { width, height: (top - bottom) * scale, boxes, scale, origin, holdsMachines };
}

/** Each cell as large as its machines need, and pulled apart to leave room for the flows.
 * None, if that would not fit.
 * @param {PlacedCell[]} cells @param {number[]} machines @param {number} width
 * @returns {Drawing | undefined} */
export function schematic(cells, machines, width) {
  const left = Math.min(...cells.map(({ x }) => x));
  const span = Math.max(...cells.map(({ x }) => x)) - left;
  for (const boxWidth of [250, 215, 185, 160]) {
    const room = width - boxWidth - 2 * 16;
    if (room < 1.5 * boxWidth) continue;
    const boxes = cells.map(({ name, x, y }, n) => ({
      name,
      x: span ? 16 + boxWidth / 2 + ((x - left) / span) * room : width / 2,
      y: -y,
      width: boxWidth,
      height: heightFor(Math.max(1, machines[n]), boxWidth),
    }));
    const stretches = pairs(boxes).map(([a, b]) => {
      const isBeside = Math.abs(a.x - b.x) >= boxWidth + GAP;
      return isBeside ? 0 : ((a.height + b.height) / 2 + GAP) / Math.abs(a.y - b.y);
    });
    const stretch = Math.max(0, ...stretches) || (span && room / span / 3);
    const top = Math.min(...boxes.map((box) => box.y * stretch - box.height / 2)) - MARGIN;
    for (const box of boxes) box.y = box.y * stretch - top;
    const height = Math.max(...boxes.map((box) => box.y + box.height / 2)) + MARGIN;
    if (height <= TALLEST)
      return { width, height, boxes, scale: 0, origin: { x: 0, y: 0 }, holdsMachines: true };
  }
  return undefined;
}
