// Links to files. A link cannot carry a token, so with one the page does the fetching.

import { complain } from "../actions/opening.js";
import { jobPath, refused, send, token } from "../core/api.js";
import { h } from "../core/dom.js";

/** A layout that was kept without costs has no report.
 * @param {Job} job @param {string} label @param {string} [kind] */
export const reportLink = ({ id, files }, label, kind) =>
  files.includes("report.html") &&
  link(`${jobPath(id)}/files/report.html`, label, showInSandbox, { target: "_blank", class: kind });

/** @param {string} owner The path of a job or a scenario. @param {string} name */
export function downloadLink(owner, name, label = name) {
  const download = name.split("/").at(-1) ?? name;
  return link(`${owner}/files/${name}`, label, (href) => save(href, download), { download });
}

/** @type {(href: string, label: string, fetchAndOpen: (href: string) => Promise<void>, props: Tag["props"]) => Tag} */
function link(href, label, fetchAndOpen, props) {
  const onclick = (/** @type {Event} */ event) => {
    if (!token.get()) return;
    event.preventDefault();
    fetchAndOpen(href).catch((error) => complain("The file could not be fetched.", refused(error)));
  };
  return h("a", { href, onclick, ...props }, label);
}

/** @param {string} href */
async function showInSandbox(href) {
  const viewer = open("page/viewer.html");
  const ready = new Promise((resolve) => {
    addEventListener("message", (event) => event.source === viewer && resolve(undefined));
  });
  const report = await (await send(href)).text();
  await ready;
  viewer?.postMessage(report, "*"); // A sandbox has no origin to name.
}

/** @param {string} href @param {string} download */
async function save(href, download) {
  // As bare bytes, so that the address could never be opened as a page of this origin.
  const content = new Blob([await (await send(href)).blob()], { type: "application/octet-stream" });
  const address = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href: address, download }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}
