// A field for a number. It takes either decimal mark, shows back what it read, and asks if unsure.

import { h } from "../core/dom.js";
import { focusNext } from "../core/focus.js";
import { meaningsOf, plain } from "../core/numbers.js";
import { state, update } from "../core/state.js";
import { button, textInput } from "./controls.js";

/**
 * @typedef {object} NumberField
 * @property {string} id
 * @property {string} label
 * @property {number | undefined} value
 * @property {(value: number | undefined, label: string) => void} set
 * @property {string} [empty] What holds if it is left empty.
 * @property {View} [help]
 * @property {boolean} [isWhole]
 * @property {boolean} [isPositive]
 * @property {boolean} [isSigned]
 * @property {boolean} [isBare] Its label is only for screen readers, as in a table.
 * @property {number} [most]
 */

/** @param {NumberField} field @param {number} value */
function faultOf({ isWhole, isPositive, isSigned, most = Infinity }, value) {
  if (isWhole && !Number.isInteger(value)) return "Type a whole number.";
  if (isPositive && value <= 0) return "Type a number above 0.";
  if (!isSigned && value < 0) return "It cannot be negative.";
  return value > most ? `It can be at most ${most}.` : undefined;
}

/** @param {NumberField} field @param {string} text @param {number[]} meanings */
function take(field, text, meanings) {
  const { id, label, value, set } = field;
  const fitting = meanings.filter((meaning) => !faultOf(field, meaning));
  if (!text) return value === undefined ? undefined : set(undefined, `Clear ${label}`);
  if (fitting.length > 1) state.drafts.set(id, { text, meanings: fitting });
  else if (fitting.length) {
    const taken = plain(fitting[0]);
    if (taken !== text) state.drafts.set(id, { text, taken });
    if (fitting[0] !== value) set(fitting[0], `${label}: ${taken}`);
  } else {
    const fault = meanings.length ? faultOf(field, meanings[0]) : "Type a number, such as 1.5.";
    state.drafts.set(id, { text, fault });
  }
  update();
}

/** @param {NumberField} field */
export function numberField(field) {
  const { id, label, value, empty, help, isBare } = field;
  const { text = "", fault, meanings, taken } = state.drafts.get(id) ?? {};
  const shown = value === undefined ? "" : plain(value);
  const read = (/** @type {string} */ typed) =>
    typed === shown || take(field, typed, meaningsOf(typed.replace(/\s*%$/, "")));
  const meant = (/** @type {number} */ meaning) => {
    state.drafts.delete(id);
    focusNext(id);
    take(field, text, [meaning]);
  };
  const input = textInput(id, shown, read, {
    inputmode: field.isSigned ? "text" : "decimal",
    placeholder: empty,
    "aria-label": isBare && label,
    "aria-invalid": Boolean(fault || meanings),
    "aria-describedby": `${id}-said`,
  });
  return h(
    "div",
    { class: "field" },
    !isBare && h("label", { for: id }, label),
    h(
      "div",
      { class: "entry" },
      input,
      // Beside the field, so that nothing below it shifts under a click that is on its way.
      h(
        "span",
        { class: "taken", role: "status" },
        taken === shown && !isBare && `“${text}” read as ${taken}`,
      ),
    ),
    h(
      "div",
      { id: `${id}-said`, "aria-live": "polite" },
      fault && h("p", { class: "fault" }, fault),
      meanings &&
        h(
          "p",
          { class: "asks" },
          `Does “${text}” mean `,
          meanings.map((meaning, n) => [
            n > 0 && " or ",
            button(plain(meaning), () => meant(meaning)),
          ]),
          "?",
        ),
      help,
    ),
  );
}
