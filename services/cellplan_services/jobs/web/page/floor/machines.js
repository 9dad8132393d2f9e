// Machines on a floor. Each can be dragged, or pressed for a menu that does the same.

import { h, idOf } from "../core/dom.js";
import { focusNext } from "../core/focus.js";
import { percent } from "../core/numbers.js";
import { state, update } from "../core/state.js";
import { button, note, row } from "../parts/controls.js";
import { carry } from "./dragging.js";

const USUAL_LIMIT = 0.9;
const MOST_MARKS = 100;

/** @type {(move: Mover, machine: string, from: string, to: string, isMark?: boolean) => void} */
function moveAndFollow(move, machine, from, to, isMark) {
  update({ picked: undefined });
  if (from === to) return;
  move(machine, from, to);
  focusNext(idAt(machine, to, isMark));
}

/** @type {(machine: string, cell: string, isMark?: boolean) => string} */
const idAt = (machine, cell, isMark) => idOf(isMark && cell ? "mark" : "machine", cell, machine);

/** @param {Standing[]} standings */
const byName = (standings) =>
  [...standings].sort((one, other) =>
    one.machine.localeCompare(other.machine, undefined, { numeric: true }),
  );

/** A square for each copy, where a cell is too small for names.
 * @param {Standing[]} standings @param {Mover} move */
export function machineMarks(standings, move) {
  const marks = byName(standings).flatMap(({ machine, cell, count, load, tag }) => {
    const words = [machine, tag, load !== undefined && `load ${percent(load)}`]
      .filter(Boolean)
      .join(", ");
    return Array.from({ length: Math.min(count, MOST_MARKS) }, (_, n) =>
      button("", () => update({ picked: { machine, cell, isMark: true } }), {
        key: `${n} ${machine}`,
        id: !n && idAt(machine, cell, true),
        class: `mark ${tag ?? ""}`,
        tabindex: n ? -1 : 0,
        "aria-label": words,
        "aria-haspopup": "dialog",
        onpointerdown: (/** @type {PointerEvent} */ event) =>
          carry(event, machine, (to) => moveAndFollow(move, machine, cell, to, true)),
      }),
    );
  });
  return h("span", { class: "marks" }, marks.slice(0, MOST_MARKS));
}

/** @param {Standing} standing @param {Mover} [move] None if it stands in no cell. */
function machineView({ machine, cell, count, load, limit, tag }, move) {
  const level =
    load === undefined
      ? ""
      : load > 1.0005
        ? "over"
        : load > Math.min(limit || 1, USUAL_LIMIT) + 0.005
          ? "high"
          : "";
  const words = [
    machine,
    count > 1 && `${count} copies`,
    cell && `in ${cell}`,
    tag,
    load !== undefined && `load ${percent(load)}`,
  ]
    .filter(Boolean)
    .join(", ");
  const props = {
    class: `machine ${level} ${tag ?? ""}`,
    style: { "--load": `${Math.min(1, load ?? 0) * 100}%` },
    title: words,
  };
  const content = [
    h("span", { class: "name" }, machine),
    count > 1 && h("b", {}, ` ×${count}`),
    cell && h("span", { class: "unseen" }, ` in ${cell}`),
    tag && h("i", {}, ` ${tag}`),
    load !== undefined &&
      h("span", { class: "load" }, h("span", { class: "unseen" }, " load "), percent(load)),
  ];
  if (!move) return h("li", { key: machine }, h("span", props, content));
  const onpointerdown = (/** @type {PointerEvent} */ event) =>
    carry(event, machine, (to) => moveAndFollow(move, machine, cell, to));
  const own = {
    id: idOf("machine", cell, machine),

    "aria-haspopup": "dialog",
    onpointerdown,
  };
  return h(
    "li",
    { key: machine },
    button(content, () => update({ picked: { machine, cell } }), { ...props, ...own }),
  );
}

/** @param {Standing[]} standings @param {Mover} [move] */
export const machineList = (standings, move) =>
  h(
    "ul",
    { class: "machines" },
    byName(standings).map((standing) => machineView(standing, move)),
  );

/** @param {string[]} cells @param {Mover} move @param {string} [when] */
export function machineMenu(cells, move, when) {
  if (!state.picked) return undefined;
  const { machine, cell, isMark } = state.picked;
  const close = () => {
    focusNext(idAt(machine, cell, isMark));
    update({ picked: undefined });
  };
  const choice = (
    /** @type {string} */ label,
    /** @type {string} */ from,
    /** @type {string} */ to,
  ) => button(label, () => moveAndFollow(move, machine, from, to, isMark));
  const ref = (/** @type {HTMLDialogElement} */ dialog) => dialog.open || dialog.showModal();
  return h(
    "dialog",
    { ref, oncancel: close, "aria-labelledby": "menu-title" },
    h("h2", { id: "menu-title" }, cell ? `${machine} in ${cell}` : machine),
    when && note(when),
    !cells.length && note("Add a cell first."),
    h(
      "div",
      { class: "choices" },
      cells
        .filter((other) => other !== cell)
        .map((other) => choice(`${cell ? "Move to" : "Put in"} ${other}`, cell, other)),
    ),
    row(
      cell && [choice("Add a copy here", "", cell), choice("Take one out", cell, "")],
      button("Close", close),
    ),
  );
}
