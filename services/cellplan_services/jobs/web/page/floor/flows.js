// The trips between cells, as lines that are as thick as they are busy.

import { h } from "../core/dom.js";
import { number } from "../core/numbers.js";

const THICKEST = 22;
const MOST_LABELS = 12;

/** One line serves both ways. @param {Traffic[]} traffic */
export function bothWays(traffic) {
  /** @type {Map<string, {ends: string[], trips: number}>} */
  const lines = new Map();
  for (const { from_cell: from, to_cell: to, trips } of traffic) {
    const ends = [from, to].sort();
    const key = JSON.stringify(ends);
    if (from && to && trips) lines.set(key, { ends, trips: trips + (lines.get(key)?.trips ?? 0) });
  }
  return [...lines.values()].sort((one, other) => other.trips - one.trips);
}

/** @param {Box} box @param {Point} point */
const covers = (box, { x, y }) =>
  Math.abs(box.x - x) < box.width / 2 + 14 && Math.abs(box.y - y) < box.height / 2 + 14;

/** The least bend that leaves the line's middle in the open, and clear of other labels.
 * @param {Box} a @param {Box} b @param {Drawing} drawing @param {Point[]} labels */
function middleOf(a, b, { boxes, width, height }, labels) {
  const length = Math.hypot(b.x - a.x, b.y - a.y) || 1;
  const bends = Array.from({ length: 60 }, (_, n) => Math.ceil(n / 2) * (n % 2 ? 8 : -8));
  const points = bends.map((bend) => ({
    x: (a.x + b.x) / 2 + (bend * (b.y - a.y)) / length,
    y: (a.y + b.y) / 2 - (bend * (b.x - a.x)) / length,
  }));
  const isOpen = (/** @type {Point} */ point) =>
    point.x > 20 &&
    point.x < width - 20 &&
    point.y > 10 &&
    point.y < height - 10 &&
    !boxes.some((box) => covers(box, point)) &&
    labels.every(({ x, y }) => Math.abs(x - point.x) > 44 || Math.abs(y - point.y) > 18);
  return points.find(isOpen) ?? points[0];
}

/** @param {Traffic[]} traffic @param {number} most The trips of the thickest line. @param {Drawing} drawing */
export function flows(traffic, most, drawing) {
  /** @type {Point[]} */
  const middles = [];
  const lines = bothWays(traffic).flatMap(({ ends, trips }) => {
    const [a, b] = ends.map((name) => drawing.boxes.find((box) => box.name === name));
    if (!a || !b) return [];
    const middle = middleOf(a, b, drawing, middles);
    middles.push(middle);
    const pull = `${2 * middle.x - (a.x + b.x) / 2} ${2 * middle.y - (a.y + b.y) / 2}`;
    return [{ d: `M${a.x} ${a.y} Q${pull} ${b.x} ${b.y}`, middle, trips }];
  });
  const thickest = Math.min(THICKEST, drawing.width / 28);
  return h(
    "svg",
    { class: "flows", width: drawing.width, height: drawing.height, "aria-hidden": true },
    lines.map(({ d, trips }) =>
      h("path", { d, "stroke-width": Math.max(1, (thickest * trips) / most) }),
    ),
    lines.slice(0, MOST_LABELS).map(({ middle, trips }) => h("text", { ...middle }, number(trips))),
  );
}
