// A plan as a job: how far it has come, and at its end its words and its files.

import { eraseJob, stopJob } from "../actions/scenarios.js";
import { jobPath } from "../core/api.js";
import { h } from "../core/dom.js";
import { number, when } from "../core/numbers.js";
import { state } from "../core/state.js";
import { button, faultList, row } from "./controls.js";
import { downloadLink } from "./downloads.js";

/** @type {Record<string, string>} */
const STAGES = {
  reading: "Reading the input",
  waiting: "Waiting for a solver",
  compiling: "Preparing the solver, which is needed only once",
  families: "Grouping parts into families",
  placement: "Placing machines",
  refinement: "Improving the plan",
  designs: "Weighing ways to form cells",
  writing: "Writing the report",
};

/** @param {Job} job */
function stateInWords({ state: stage, progress, stop_requested: stopped, expires_at: expiry }) {
  if (stage === "failed") return "No plan was made.";
  if (stage === "done") {
    const kept = expiry ? ` Kept until ${when(expiry)}.` : "";
    return (stopped ? "Stopped early, as you asked. This is the best so far." : "Done.") + kept;
  }
  if (state.isAway) return "The server is away. The plan is safe.";
  if (stage === "queued" || !progress) return "Waiting for its turn…";
  const isCost = ["placement", "refinement"].includes(progress.stage);
  const best = isCost && progress.best ? ` The best so far costs ${number(progress.best)}.` : "";
  return `${stopped ? "Stopping" : (STAGES[progress.stage] ?? "Planning")}…${best}`;
}

/** @param {Job} job */
export const jobState = (job) => [
  h(
    "p",
    {
      id: "job-state",
      role: "status",
      class: job.state === "done" && !job.stop_requested && !job.expires_at && "unseen",
    },
    stateInWords(job),
  ),
  !job.finished_at && [
    h("progress", {
      value: job.progress?.fraction || undefined,
      "aria-label": "Progress of this stage",
    }),
    row(
      button("Stop and keep the best so far", () => stopJob(job), { off: job.stop_requested }),
      button("Cancel", () => eraseJob(job)),
    ),
  ],
  faultList(job.faults),
];

/** @param {string} line */
const isWarning = (line) => /^(Warning|Broken rule):/.test(line);

/** @param {Job} job */
export const summaryLines = (job) =>
  job.summary_text.split("\n").filter((line) => line && !isWarning(line));

/** @param {Job} job */
export function jobWarnings(job) {
  const doubts = (job.reading?.warnings ?? [])
    .filter(({ code, message }) => code !== "period_length" && !job.summary_text.includes(message))
    .map(({ message }) => message);
  const lines = job.summary_text.split("\n").filter(isWarning);
  return [...lines.map((line) => line.replace("Warning: ", "")), ...doubts];
}

/** The report comes first, and then the workbook. @param {string} name */
const rankOf = (name) => (name === "report.html" ? 0 : name.endsWith(".xlsx") ? 1 : 2);

/** @param {Job} job */
export const jobFiles = (job) =>
  row(
    [...job.files]
      .sort((one, other) => rankOf(one) - rankOf(other))
      .map((name) => downloadLink(jobPath(job.id), name)),
  );
