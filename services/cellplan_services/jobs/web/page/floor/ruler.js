// Sets the picture's scale from one length that the planner knows.

import { setScale } from "../actions/floor-edits.js";
import { h } from "../core/dom.js";
import { focusNext } from "../core/focus.js";
import { state, update } from "../core/state.js";
import { button, row } from "../parts/controls.js";
import { numberField } from "../parts/number-field.js";
import { followPointer, onArrows } from "./dragging.js";
import { measure } from "./map.js";

/** @param {Picture} picture */
export const firstRuler = ({ aspect }) => [0.2, 0.8].map((x) => ({ x, y: aspect / 2 }));

/** @param {Picture} picture @param {boolean} hasScale */
export function ruler(picture, hasScale) {
  const ends = state.ruler ?? firstRuler(picture);
  const width = Math.min(state.floorWidth, 640 / picture.aspect);
  const height = width * picture.aspect;
  /** @param {number} n @param {Point} shift In pixels. */
  const shiftEnd = (n, shift) => {
    const x = Math.min(1, Math.max(0, ends[n].x + shift.x / width));
    const y = Math.min(picture.aspect, Math.max(0, ends[n].y + shift.y / width));
    update({ ruler: ends.map((end, k) => (k === n ? { x, y } : end)) });
  };
  const handle = (/** @type {Point} */ { x, y }, /** @type {number} */ n) =>
    h("button", {
      type: "button",
      class: "end",
      style: { left: `${x * width}px`, top: `${y * width}px` },
      "aria-label": `${n ? "End" : "Start"} of the line: arrow keys move it, and with Shift finely`,
      onpointerdown: (/** @type {PointerEvent} */ event) =>
        followPointer(
          event,
          (shift) => shiftEnd(n, shift),
          () => {},
        ),
      onkeydown: onArrows((way, { shiftKey }) =>
        shiftEnd(n, shiftKey ? way : { x: way.x * 10, y: way.y * 10 }),
      ),
    });
  const [a, b] = ends;
  const share = Math.hypot(b.x - a.x, b.y - a.y);
  const finish = () => {
    if (!state.rulerLength || !share) return;
    setScale(state.rulerLength / share);
    focusNext("add-cell");
    update({ ruler: undefined, rulerLength: undefined });
  };
  return [
    h(
      "p",
      { class: "alert calm" },
      "Set the scale: drag the ends of the line onto something whose length you know, such as a wall, and type that length.",
    ),
    h(
      "div",
      { class: "row ends" },
      numberField({
        id: "known-length",
        label: "Length of the line, in metres",
        value: state.rulerLength,
        isPositive: true,
        set: (rulerLength) => update({ rulerLength }),
      }),
      row(
        button("Set the scale", finish, {
          class: "primary",
          off: !share || !(state.rulerLength || state.drafts.has("known-length")),
        }),
        hasScale && button("Keep the old scale", () => update({ ruler: undefined })),
      ),
    ),
    h(
      "div",
      { class: "floor", ref: measure },
      h(
        "div",
        { class: "ruler", style: { width: `${width}px`, height: `${height}px` } },
        h("img", { src: picture.url, alt: "The plan of the building", draggable: "false" }),
        h(
          "svg",
          { width, height, "aria-hidden": true },
          h("line", { x1: a.x * width, y1: a.y * width, x2: b.x * width, y2: b.y * width }),
        ),
        ends.map(handle),
      ),
    ),
  ];
}
