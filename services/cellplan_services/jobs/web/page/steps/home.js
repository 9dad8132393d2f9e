// The first screen, and a plan that is opened by its own address.

import { listJobs, listScenarios } from "../actions/opening.js";
import { addFiles, eraseJob, eraseScenario } from "../actions/scenarios.js";
import { hrefOf } from "../core/address.js";
import { h } from "../core/dom.js";
import { number, when } from "../core/numbers.js";
import { state } from "../core/state.js";
import { button, card, filePicker, list } from "../parts/controls.js";
import { reportLink } from "../parts/downloads.js";
import { jobFiles, jobState, jobWarnings, summaryLines } from "../parts/job.js";

const PATH = [
  ["Files", "Drop in an export, and check its totals."],
  ["Floor", "Draw today's cells, if you have any."],
  ["Plan and try", "Get a layout, then drag machines and see the effect."],
  ["Compare", "Change demand or a cost, and set the outcomes side by side."],
];

export const exportPicker = () =>
  filePicker(
    state.isAsking || state.unsaved.some(({ files }) => files?.length)
      ? "Reading…"
      : "Drop files here, or choose them",
    "Work orders, a log of bookings, or routings and demand, as CSV or Excel. Add a saved recipe, if you have one.",
    addFiles,
    { multiple: true },
  );

/** @param {Job} job */
const outcomeOf = ({ state: stage, summary }) =>
  summary?.total_cost ? `cost ${number(summary.total_cost)}` : stage;

/** @type {(key: string, href: string, name: string, about: string, ...actions: View[]) => Tag} */
const entry = (key, href, name, about, ...actions) =>
  h(
    "li",
    { key },
    h("div", {}, h("a", { href }, name), h("span", { class: "note" }, about)),
    actions,
  );

/** @param {Scenario} scenario */
function scenarioEntry(scenario) {
  const { id, name, plans, updated_at: changed } = scenario;
  const href = hrefOf({ scenario: id, step: plans.length ? "plan" : "files" });
  const about = `${when(changed)} · ${plans.length ? `latest plan: ${outcomeOf(plans[0].job)}` : "no plan yet"}`;
  return entry(
    id,
    href,
    name,
    about,
    button("Erase", () => eraseScenario(scenario), { "aria-label": `Erase the scenario ${name}` }),
  );
}

/** @param {Job} job */
const jobEntry = (job) =>
  entry(
    job.id,
    hrefOf({ job: job.id }),
    job.name,
    `${when(job.created_at)} · ${outcomeOf(job)}`,
    job.state === "done" && reportLink(job, "Report"),
    button("Erase", () => eraseJob(job), { "aria-label": `Erase the plan ${job.name}` }),
  );

/** @type {<Item>(id: string, title: string, listing: Listing<Item> | undefined, view: (item: Item) => Tag, more: (page: string) => unknown) => View} */
const listCard = (id, title, listing, view, more) =>
  listing?.items.length &&
  card(
    id,
    title,
    h("ul", { class: "entries" }, listing.items.map(view)),
    listing.next && button("Show more", () => more(listing.next)),
  );

export const home = () =>
  h(
    "div",
    { class: "narrow", key: "home" },
    h("h1", {}, "Which machines belong together?"),
    h(
      "p",
      { class: "lead" },
      "Start from an export of your orders or routings. You need no costs to begin.",
    ),
    exportPicker(),
    h(
      "ol",
      { class: "path" },
      PATH.map(([title, text]) => h("li", {}, h("strong", {}, title), text)),
    ),
    listCard("scenarios", "Your scenarios", state.scenarios, scenarioEntry, listScenarios),
    listCard("jobs", "Earlier plans", state.jobs, jobEntry, listJobs),
  );

/** @param {Job} job */
export const lonePlan = (job) =>
  h(
    "section",
    { class: "card narrow", key: job.id, tabindex: -1 },
    h("h1", {}, job.name),
    jobState(job),
    job.state === "done" && [
      h("p", {}, reportLink(job, "Open the report", "primary")),
      list(summaryLines(job)),
      list(jobWarnings(job), "alert"),
      jobFiles(job),
    ],
  );
