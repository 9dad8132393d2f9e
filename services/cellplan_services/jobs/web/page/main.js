// Follows the job that the address names, lists earlier ones, and asks for the token.

import { call, token } from "./api.js";
import { $, button, element, faults, fill, number, sentences, warnings, when } from "./dom.js";
import { downloadLink, reportLink } from "./files.js";
import { doubtsView } from "./reading.js";
import "./upload.js";

const POLL_MILLISECONDS = 400;
const LIST_MILLISECONDS = 3000;
const STAGES = {
  reading: "Reading the input",
  waiting: "Waiting for a solver",
  compiling: "Preparing the solver, which is needed only once",
  families: "Grouping parts into families",
  placement: "Placing machines",
  refinement: "Improving the plan",
  writing: "Writing the report",
};

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const shownId = () => encodeURIComponent(location.hash.slice(1));
let latestFollow = 0;
let pagesWanted = 1;
let listed = "";
let listTimer;

function stateOf({ state, progress, stop_requested: stopping, expires_at: expiry }) {
  if (state === "done") return `${stopping ? "Stopped early" : "Done"}. Kept until ${when(expiry)}.`;
  if (state === "failed") return "No plan was made.";
  if (state === "queued" || !progress) return "Waiting for its turn…";
  const isCost = progress.best !== undefined && progress.stage !== "families";
  const best = isCost ? ` The best so far costs ${number(progress.best)}.` : "";
  return `${stopping ? "Stopping" : (STAGES[progress.stage] ?? "Planning")}…${best}`;
}

function resultView(job) {
  const lines = job.summary_text.split("\n");
  const isWarning = (line) => /^(Warning|Broken rule):/.test(line);
  return [
    element("p", {}, reportLink(job, "Open the report", "primary")),
    sentences(lines.filter((line) => !isWarning(line))),
    warnings(lines.filter(isWarning)),
    element("p", { className: "row" }, job.files.map((name) => downloadLink(job, name))),
  ];
}

function show(job) {
  $("job-name").textContent = job.name;
  $("job-state").textContent = stateOf(job);
  $("under-way").hidden = Boolean(job.finished_at);
  $("stop").disabled = job.stop_requested;
  if (job.progress?.fraction) $("progress").value = job.progress.fraction;
  else $("progress").removeAttribute("value");
  const doubts = doubtsView(job.reading, job.summary_text);
  fill($("outcome"), job.state === "done" && resultView(job), faults(job.faults), doubts);
}

function showGone(refusal) {
  $("job-name").textContent = "Plan";
  $("job-state").textContent = "";
  $("under-way").hidden = true;
  fill($("outcome"), faults(refusal.faults));
}

async function follow() {
  const thisFollow = ++latestFollow;
  $("job").hidden = true;
  list();
  while (shownId()) {
    const job = await call(`v1/plans/${shownId()}`).catch((refusal) => ({ refusal }));
    if (thisFollow !== latestFollow) return;
    const isGone = job.refusal?.status >= 400 && job.refusal.status < 500;
    if (isGone) showGone(job.refusal);
    else if (job.refusal) $("job-state").textContent = "The server is away. The plan is safe.";
    else show(job);
    if ($("job").hidden) {
      $("job").hidden = false;
      $("job").scrollIntoView();
    }
    if (isGone || job.finished_at) return list();
    await pause(POLL_MILLISECONDS);
  }
}

async function erase(id, name) {
  if (!confirm(`Erase "${name}" for good?`)) return;
  await call(`v1/plans/${id}`, "DELETE").catch((refusal) => alert(refusal.message));
  if (id === shownId()) location.hash = "";
  else list();
}

function entryView(job) {
  const outcome = job.summary ? `cost ${number(job.summary.total_cost)}` : job.state;
  return element("li", {},
    element("div", {},
      element("a", { href: `#${job.id}` }, job.name),
      element("span", { className: "note" }, `${when(job.created_at)} · ${outcome}`)),
    job.state === "done" && reportLink(job, "Report"),
    button("Erase", () => erase(job.id, job.name), `Erase ${job.name}`));
}

async function list() {
  const jobs = [];
  let next = "";
  try {
    for (let n = 0; n < pagesWanted && (next || !n); n++) {
      const page = await call(`v1/plans?page_size=20&page_token=${next}`);
      jobs.push(...page.jobs);
      next = page.next_page_token;
    }
  } catch (refusal) {
    return fill($("list-faults"), faults(refusal.faults));
  }
  fill($("list-faults"));
  $("more").hidden = !next;
  // Drawing the same again would take the focus from whoever is about to click.
  const states = JSON.stringify(jobs.map(({ id, state }) => id + state));
  const none = element("li", { className: "note" }, "None yet.");
  if (states !== listed) fill($("earlier"), jobs.length ? jobs.map(entryView) : none);
  listed = states;
  clearTimeout(listTimer);
  if (jobs.some((job) => !job.finished_at)) listTimer = setTimeout(list, LIST_MILLISECONDS);
}

function askForToken(isNeeded) {
  $("sign-in").hidden = !isNeeded;
  $("work").hidden = isNeeded;
  $("wrong-token").hidden = !token.get();
}

$("stop").onclick = () =>
  call(`v1/plans/${shownId()}:stop`, "POST").catch((refusal) => alert(refusal.message));
$("cancel").onclick = () => erase(shownId(), $("job-name").textContent);
$("more").onclick = () => {
  pagesWanted++;
  list();
};
$("sign-in").onsubmit = (event) => {
  event.preventDefault();
  token.set($("token").value.trim());
  askForToken(false);
  follow();
};
addEventListener("token-needed", () => askForToken(true));
addEventListener("hashchange", follow);
follow();
