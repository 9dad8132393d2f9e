// Step 3: make a plan, and try changes on it.

import { amend } from "../actions/opening.js";
import { eraseJob } from "../actions/scenarios.js";
import { hrefOf } from "../core/address.js";
import { h } from "../core/dom.js";
import { hasLayout, planShown } from "../core/floor.js";
import { number } from "../core/numbers.js";
import { state } from "../core/state.js";
import { DRAGGED, planName } from "../core/words.js";
import { button, folded, list, select } from "../parts/controls.js";
import { reportLink } from "../parts/downloads.js";
import { jobFiles, jobState, summaryLines } from "../parts/job.js";
import { settingsCard } from "./settings.js";
import { workbench } from "./workbench.js";

const HEADLINES = 2;

/** @param {Scenario} scenario */
export const planStep = (scenario) =>
  h(
    "div",
    { class: "with-side" },
    settingsCard(scenario),
    h(
      "section",
      { id: "result", class: "card", tabindex: -1, "aria-label": "The layout" },
      result(scenario),
    ),
  );

/** The layouts that a scenario has, as the options of a list. @param {Scenario} scenario */
export const layoutOptions = (scenario) => [
  ...scenario.plans.map((plan) => {
    const { id, state: stage, summary } = plan.job;
    const outcome =
      stage === "done" ? summary?.total_cost && `cost ${number(summary.total_cost)}` : stage;
    return [
      id,
      [planName(plan, scenario), outcome, !plan.current && "out of date"]
        .filter(Boolean)
        .join(" · "),
    ];
  }),
  ...(hasLayout(scenario) ? [["today", "Today's layout"]] : []),
];

/** @param {Scenario} scenario @returns {View} */
function result(scenario) {
  const { show, drags } = state.address;
  const plan = planShown(scenario, show);
  const options = layoutOptions(scenario);
  if (!plan && !["", "today"].includes(show)) {
    return [
      h("h2", {}, "This plan is not here"),
      h("p", {}, "It has been erased."),
      button("Show what there is", () => amend({ show: "", drags: [] })),
    ];
  }
  if (!plan && !hasLayout(scenario)) return invitation(scenario);
  const job = plan?.job;
  const isDone = job?.state === "done";
  // A new entry in the history, so that Back brings the drags back.
  const switchTo = (/** @type {string} */ id) => {
    location.hash = hrefOf({ ...state.address, show: id, drags: [] });
  };
  return [
    h(
      "div",
      { class: "row" },
      select(options, job?.id ?? "today", switchTo, {
        id: "layout-shown",
        "aria-label": "Layout shown",
      }),
      isDone && [
        reportLink(job, "Open the report", "button aside"),
        h(
          "a",
          { class: "button", href: hrefOf({ scenario: scenario.id, step: "compare" }) },
          "Compare",
        ),
      ],
    ),
    plan &&
      !plan.current &&
      h(
        "p",
        { class: "alert" },
        "The scenario has changed since this was made, and these figures are for what it was then. Plan again to bring them up to date.",
      ),
    job && jobState(job),
    !scenario.plans.length &&
      h(
        "p",
        { class: "lead" },
        `This is your floor as it stands. Press ${scenario.proposes ? "Propose cells" : "Plan"} to have a better one found, or try a move yourself.`,
      ),
    isDone && plan?.kind === "proposed" && list(summaryLines(job).slice(0, HEADLINES), "verdict"),
    (!job || isDone) && workbench(scenario, plan),
    isDone && [
      folded(
        drags.length ? "In words, before your changes" : "In words",
        list(summaryLines(job).map((line) => line.replace("the given plan", DRAGGED))),
      ),
      folded(drags.length ? "Downloads, before your changes" : "Downloads", jobFiles(job)),
    ],
    job?.finished_at &&
      h(
        "p",
        {},
        button("Erase this plan", () => eraseJob(job), { class: "small" }),
      ),
  ];
}

/** @param {Scenario} scenario */
const invitation = ({ proposes }) =>
  h(
    "div",
    { class: "empty" },
    h("h2", {}, "No plan yet"),
    proposes
      ? [
          h(
            "p",
            {},
            "Press ",
            h("strong", {}, "Propose cells"),
            " to see whether cells would help, and which. That needs no costs.",
          ),
          h(
            "p",
            {},
            "Type the working hours and both costs, and you get a full plan: what to move, when, and what it costs.",
          ),
        ]
      : h(
          "p",
          {},
          "Press ",
          h("strong", {}, "Plan"),
          ". The layout appears here, and you can drag its machines.",
        ),
  );
