// Describes elements, and brings the document into line with a description.
// Elements are kept from one drawing to the next, and so are their focus, scroll and selection.
// Users' text goes in as text, never as markup.

const SVG_TAGS = new Set(["svg", "g", "path", "line", "text", "title"]);
// The user changes these, so they are compared with the element and not with its last description.
const LIVE = new Set(["value", "checked"]);

/** @type {WeakMap<Node, {key: string, props: Tag["props"]}>} */
const drawn = new WeakMap();

/**
 * Props are attributes, but for `key`, `style`, handlers, and `ref`, which is given the element.
 * @type {(tag: string, props?: Tag["props"], ...children: View[]) => Tag}
 */
export const h = (tag, props = {}, ...children) => ({ tag, props, children });

/** @param {Element} parent @param {View[]} views */
export function patch(parent, views) {
  const wanted = new Map(keyed(views, ""));
  const kept = new Map();
  for (const node of [...parent.childNodes]) {
    const key = drawn.get(node)?.key ?? "";
    if (wanted.has(key)) kept.set(key, node);
    else node.remove();
  }
  let next = parent.firstChild;
  for (const [key, view] of wanted) {
    const node = kept.get(key) ?? create(view);
    if (node === next) next = node.nextSibling;
    else parent.insertBefore(node, next);
    if (typeof view !== "string") {
      patch(node, view.children);
      setProps(node, view.props, drawn.get(node)?.props ?? {});
    } else if (node.nodeValue !== view) node.nodeValue = view;
    drawn.set(node, { key, props: typeof view === "string" ? {} : view.props });
  }
}

/**
 * What is left out still counts, so that its neighbours keep their keys when it comes and goes.
 * @type {(views: View[], path: string) => [string, Tag | string][]}
 */
const keyed = (views, path) =>
  views.flatMap((view, n) => {
    if (!view) return [];
    if (Array.isArray(view)) return keyed(view, `${path}${n}.`);
    if (typeof view === "string") return [[`${path}${n}`, view]];
    return [[`${view.tag} ${path}${view.props.key ?? view.props.id ?? n}`, view]];
  });

/** @param {Tag | string} view */
function create(view) {
  if (typeof view === "string") return document.createTextNode(view);
  return SVG_TAGS.has(view.tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", view.tag)
    : document.createElement(view.tag);
}

/** @param {HTMLElement} element @param {Tag["props"]} props @param {Tag["props"]} before */
function setProps(element, props, before) {
  for (const name of Object.keys({ ...before, ...props })) {
    const value = props[name];
    if (name === "key" || name === "ref") continue;
    if (LIVE.has(name) && element.tagName !== "OPTION" && element.tagName !== "PROGRESS") {
      if (Reflect.get(element, name) !== value) Reflect.set(element, name, value);
    } else if (name.startsWith("on")) Reflect.set(element, name, value);
    else if (name === "style") setStyle(element, value ?? {}, before.style ?? {});
    else if (value === before[name]) continue;
    else if (value === undefined || value === false) element.removeAttribute(name);
    else element.setAttribute(name, value === true && !name.startsWith("aria") ? "" : `${value}`);
  }
  if (typeof props.ref === "function") props.ref(element);
}

/**
 * The content security policy forbids the attribute.
 * @param {HTMLElement} element @param {object} style @param {object} before
 */
function setStyle(element, style, before) {
  for (const name of Object.keys({ ...before, ...style })) {
    element.style.setProperty(name, Reflect.get(style, name) ?? "");
  }
}

/** An id for an element that stands for users' names. @param {string[]} names */
export const idOf = (...names) => names.map(encodeURIComponent).join("/");

/** The control that an event came from. @param {Event} event */
export const controlOf = (event) => /** @type {HTMLInputElement} */ (event.target);
