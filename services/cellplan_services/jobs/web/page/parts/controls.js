// The small pieces that every step is made of.

import { controlOf, h } from "../core/dom.js";
import { state, update } from "../core/state.js";
import { faultInWords } from "../core/words.js";

/** One that is `off` can still hold the focus, which a disabled one would drop.
 * @type {(label: View, onclick: () => unknown, props?: Tag["props"]) => Tag} */
export const button = (label, onclick, { off, ...props } = {}) =>
  h(
    "button",
    {
      type: "button",
      onclick: () => void (off || onclick()),
      "aria-disabled": Boolean(off),
      ...props,
    },
    label,
  );

/** @type {(options: string[][], value: string, choose: (value: string) => void, props: Tag["props"]) => Tag} */
export const select = (options, value, choose, props) =>
  h(
    "select",
    { value, onchange: (/** @type {Event} */ event) => choose(controlOf(event).value), ...props },
    options.map(([own, label = own]) => h("option", { value: own }, label)),
  );

/** @type {(label: View, checked: boolean, set: (checked: boolean) => void, props?: Tag["props"]) => Tag} */
export const tick = (label, checked, set, props = {}) =>
  h(
    "label",
    { class: "tick" },
    h("input", {
      type: "checkbox",
      checked,
      onchange: (/** @type {Event} */ event) => set(controlOf(event).checked),
      ...props,
    }),
    label,
  );

/** What is typed stays in the state until it is taken, so that no drawing can wipe it.
 * @param {string} id @param {string} value @param {(text: string) => void} take @param {Tag["props"]} props */
export function textInput(id, value, take, props) {
  const oninput = (/** @type {Event} */ event) => {
    state.drafts.set(id, { text: controlOf(event).value });
    update();
  };
  const finish = () => {
    const draft = state.drafts.get(id);
    if (!draft || draft.fault || draft.meanings || draft.taken) return;
    state.drafts.delete(id);
    take(draft.text.trim());
    update();
  };
  const onkeydown = (/** @type {KeyboardEvent} */ { key }) => void (key === "Enter" && finish());
  const draft = state.drafts.get(id);
  const shown = draft && !draft.taken ? draft.text : value;
  return h("input", {
    id,
    value: shown,
    oninput,
    onblur: finish,
    onkeydown,
    autocomplete: "off",
    ...props,
  });
}

/** @type {(title: View, note: string, take: (files: File[]) => void, props?: Tag["props"]) => Tag} */
export function filePicker(title, note, take, props = {}) {
  const onchange = (/** @type {Event} */ event) => {
    take([...(controlOf(event).files ?? [])]);
    controlOf(event).value = "";
  };
  return h(
    "label",
    { class: note ? "drop" : "picker" },
    h("input", { type: "file", onchange, ...props }),
    h("strong", {}, title),
    note && h("span", { class: "note" }, note),
  );
}

/** A part of a step. It takes the focus when a control inside it goes.
 * @type {(id: string, title: string, ...children: View[]) => Tag} */
export const card = (id, title, ...children) =>
  h(
    "section",
    { id, class: "card", tabindex: -1, "aria-labelledby": `${id}-title` },
    h("h2", { id: `${id}-title` }, title),
    children,
  );

/** @type {(title: View, ...children: View[]) => Tag} */
export const folded = (title, ...children) => h("details", {}, h("summary", {}, title), children);

/** @type {(...children: View[]) => Tag} */
export const note = (...children) => h("p", { class: "note" }, children);

/** @type {(...children: View[]) => Tag} */
export const row = (...children) => h("div", { class: "row" }, children);

/** @type {(lines: string[], kind?: string) => View} */
export const list = (lines, kind) =>
  lines.length &&
  h(
    "ul",
    { class: kind },
    lines.map((line) => h("li", {}, line)),
  );

/** @param {Fault[]} faults */
export const faultList = (faults) =>
  h("div", { role: "alert" }, list(faults.map(faultInWords), "alert bad"));

/** @type {(label: string, remove: () => unknown) => Tag} */
export const chip = (label, remove) =>
  h(
    "li",
    { key: label },
    h("span", {}, label),
    button("×", remove, { "aria-label": `Remove ${label}` }),
  );

/** A table that scrolls sideways by itself, where the screen is narrow.
 * @type {(label: string, heads: View[], rows: View[], kind?: string) => Tag} */
export const table = (label, heads, rows, kind) =>
  h(
    "div",
    { class: "scroll", tabindex: 0, role: "group", "aria-label": label },
    h(
      "table",
      { class: kind },
      h(
        "thead",
        {},
        h(
          "tr",
          {},
          heads.map((head) => (head ? h("th", { scope: "col" }, head) : h("td"))),
        ),
      ),
      h("tbody", {}, rows),
    ),
  );

/** @type {(key: string, head: View, cells: View[]) => Tag} */
export const tableRow = (key, head, cells) =>
  h(
    "tr",
    { key },
    h("th", { scope: "row" }, head),
    cells.map((cell) => h("td", {}, cell)),
  );

/** @type {(submit: (fields: FormData, form: HTMLFormElement) => void, ...children: View[]) => Tag} */
export function form(submit, ...children) {
  const onsubmit = (/** @type {SubmitEvent} */ event) => {
    event.preventDefault();
    const element = /** @type {HTMLFormElement} */ (event.target);
    submit(new FormData(element), element);
  };
  return h("form", { class: "row", onsubmit }, children);
}
