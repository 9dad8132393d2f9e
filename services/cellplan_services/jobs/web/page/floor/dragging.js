// Follows a pointer, or the arrow keys in its place.

const SLACK = 4;
const EDGE = 40;
/** @type {Record<string, Point | undefined>} */
const ARROWS = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

/**
 * It listens on the window, since the element may be drawn anew in the middle of a drag.
 * @param {PointerEvent} start
 * @param {(shift: Point, event: PointerEvent) => void} move
 * @param {(isDropped: boolean) => void} end Called only after a move. Escape drops nothing.
 */
export function followPointer(start, move, end) {
  if (start.button) return;
  const listening = new AbortController();
  const { signal } = listening;
  let hasMoved = false;
  const finish = (/** @type {boolean} */ isDropped) => {
    listening.abort();
    if (!hasMoved) return;
    // The release would count as a click too.
    const swallow = (/** @type {Event} */ event) => event.stopPropagation();
    addEventListener("click", swallow, true);
    setTimeout(() => removeEventListener("click", swallow, true));
    end(isDropped);
  };
  const onMove = (/** @type {PointerEvent} */ event) => {
    const shift = { x: event.pageX - start.pageX, y: event.pageY - start.pageY };
    hasMoved ||= Math.hypot(shift.x, shift.y) > SLACK;
    if (!hasMoved) return;
    move(shift, event);
    if (event.clientY < EDGE) scrollBy(0, -12);
    else if (event.clientY > innerHeight - EDGE) scrollBy(0, 12);
  };
  addEventListener("pointermove", onMove, { signal });
  addEventListener("pointerup", () => finish(true), { signal });
  addEventListener("pointercancel", () => finish(false), { signal });
  addEventListener("keydown", ({ key }) => key === "Escape" && finish(false), { signal });
}

/** @param {(direction: Point, event: KeyboardEvent) => void} step */
export const onArrows = (step) => (/** @type {KeyboardEvent} */ event) => {
  const direction = ARROWS[event.key];
  if (!direction || event.altKey) return;
  event.preventDefault();
  step(direction, event);
};

/** Carries a label to whichever element has `data-cell`.
 * @param {PointerEvent} start @param {string} label @param {(cell: string) => void} drop */
export function carry(start, label, drop) {
  const ghost = Object.assign(document.createElement("div"), {
    className: "ghost",
    textContent: label,
  });
  /** @type {Element | null | undefined} */
  let target;
  followPointer(
    start,
    (_, { clientX: x, clientY: y }) => {
      document.body.append(ghost);
      ghost.style.translate = `${x + 8}px ${y + 8}px`;
      target?.removeAttribute("data-over");
      target = document.elementFromPoint(x, y)?.closest("[data-cell]");
      target?.setAttribute("data-over", "");
    },
    (isDropped) => {
      ghost.remove();
      target?.removeAttribute("data-over");
      if (isDropped && target) drop(target.getAttribute("data-cell") ?? "");
    },
  );
}
