// Builds elements. Users' text goes in as text, never as markup.

export const $ = (id) => document.getElementById(id);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  return fill(made, ...children);
}

/** Replace the children. Lists are flattened, and false or absent ones are left out. */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.flat().filter(Boolean));
  return parent;
}

export const button = (label, onclick, ariaLabel = null) =>
  element("button", { type: "button", onclick, ariaLabel }, label);

const list = (className, lines) =>
  lines.length && element("ul", { className }, lines.map((line) => element("li", {}, line)));

export const sentences = (lines) => list("", lines);
export const warnings = (lines) => list("alert", lines);
export const faults = (found) =>
  list("alert bad", found.map(({ field, description }) => (field ? `${field}: ` : "") + description));

export const number = (value) =>
  Number(value).toLocaleString("en", { maximumFractionDigits: Math.abs(value) < 100 ? 1 : 0 });
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
export const when = (time) =>
  new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
