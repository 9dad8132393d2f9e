// Links to a job's files. A link cannot carry a token, so with one the page does the fetching.

import { send, token } from "./api.js";
import { element } from "./dom.js";

export function reportLink(job, label, className = "") {
  const link = fileLink(job, "report.html", label, showInSandbox);
  return Object.assign(link, { target: "_blank", className });
}

export function downloadLink(job, name) {
  const download = name.split("/").at(-1);
  return Object.assign(fileLink(job, name, name, (href) => save(href, download)), { download });
}

function fileLink(job, name, label, fetchAndOpen) {
  const href = `v1/plans/${job.id}/files/${name}`;
  const onclick = (event) => {
    if (!token.get()) return;
    event.preventDefault();
    fetchAndOpen(href).catch((refusal) => alert(refusal.message));
  };
  return element("a", { href, onclick }, label);
}

async function showInSandbox(href) {
  const viewer = open("page/viewer.html");
  const ready = new Promise((resolve) => {
    addEventListener("message", (event) => event.source === viewer && resolve());
  });
  const report = await (await send(href)).text();
  await ready;
  viewer.postMessage(report, "*"); // A sandbox has no origin to name.
}

async function save(href, download) {
  // As bare bytes, so that the address could never be opened as a page of this origin.
  const content = new Blob([await (await send(href)).blob()], { type: "application/octet-stream" });
  const address = URL.createObjectURL(content);
  element("a", { href: address, download }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}
