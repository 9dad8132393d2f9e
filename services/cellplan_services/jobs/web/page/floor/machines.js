// Machines on a floor. Each can be dragged, or pressed for a menu that does the same.

import { h, idOf } from "../core/dom.js";
import { focusNext } from "../core/focus.js";
import { percent } from "../core/numbers.js";
import { state, update } from "../core/state.js";
import { button, note, row } from "../parts/controls.js";
import { carry } from "./dragging.js";

const USUAL_LIMIT = 0.9;

/** @type {(move: Mover, machine: string, from: string, to: string) => void} */
function moveAndFollow(move, machine, from, to) {
  update({ picked: undefined });
  if (from === to) return;
  move(machine, from, to);
  focusNext(idOf("machine", to, machine));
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
    [...standings]
      .sort((one, other) => one.machine.localeCompare(other.machine, undefined, { numeric: true }))
      .map((standing) => machineView(standing, move)),
  );

/** @param {string[]} cells @param {Mover} move @param {string} [when] */
export function machineMenu(cells, move, when) {
  if (!state.picked) return undefined;
  const { machine, cell } = state.picked;
  const close = () => {
    focusNext(idOf("machine", cell, machine));
    update({ picked: undefined });
  };
  const choice = (
    /** @type {string} */ label,
    /** @type {string} */ from,
    /** @type {string} */ to,
  ) => button(label, () => moveAndFollow(move, machine, from, to));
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
