// Keeps the keyboard's place when the element that has it goes.

let wanted = "";

/** Give the focus to this element once the page is next drawn. @param {string} id */
export function focusNext(id) {
  wanted = id;
}

/** @param {() => void} draw */
export function keepingFocus(draw) {
  const before = document.activeElement;
  /** @type {HTMLElement[]} */
  const around = [];
  for (let one = before?.parentElement; one; one = one.parentElement) around.push(one);
  draw();
  const asked = document.getElementById(wanted);
  wanted = "";
  if (asked) return asked.focus({ preventScroll: true });
  if (!before || document.activeElement !== document.body) return;
  const twin = before.isConnected ? before : document.getElementById(before.id);
  const heir = twin ?? around.find((one) => one.isConnected && one.hasAttribute("tabindex"));
  if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
}
