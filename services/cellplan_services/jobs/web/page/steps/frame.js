// What surrounds every step: the name, the path through the steps, and news of saving.

import { open } from "../actions/opening.js";
import { discard, resume, save } from "../actions/saving.js";
import { copyScenario, eraseScenario } from "../actions/scenarios.js";
import { priceAgain } from "../actions/trying.js";
import { hrefOf } from "../core/address.js";
import { token } from "../core/api.js";
import { h } from "../core/dom.js";
import { state, update } from "../core/state.js";
import { button, card, faultList, form, list, row, textInput } from "../parts/controls.js";
import { compareStep } from "./compare.js";
import { filesStep } from "./files.js";
import { floorStep } from "./floor.js";
import { home, lonePlan } from "./home.js";
import { planStep } from "./plan.js";

const STEPS = [
  { step: "files", label: "Files", view: filesStep },
  { step: "floor", label: "Floor", view: floorStep },
  { step: "plan", label: "Plan and try", view: planStep },
  { step: "compare", label: "Compare", view: compareStep },
];

/** So that a look at another step does not cost the drags. @type {Address | undefined} */
let lastTried;

/** @returns {View[]} */
export function frame() {
  const scenario = state.needsToken ? undefined : state.scenario;
  if (state.address.step === "plan") lastTried = state.address;
  return [
    h(
      "header",
      {},
      h(
        "div",
        { class: "bar" },
        h("a", { href: "#", class: "brand", title: "All scenarios" }, "cellplan"),
        scenario && scenarioBar(scenario),
      ),
      scenario && path(scenario),
    ),
    h(
      "main",
      { id: "main", tabindex: -1 },
      h(
        "div",
        { class: "news" },
        h("div", { role: "alert" }, heldChanges()),
        h("div", { role: "status" }, message()),
      ),
      content(),
      h("p", { class: "unseen", role: "status" }, state.spoken),
    ),
  ];
}

function content() {
  const { needsToken, failure, scenario, address, job } = state;
  if (needsToken) return signIn();
  if (failure && (failure.status === 404 || !scenario)) return failed(failure);
  if (!address.scenario && !address.job) return home();
  if (job) return lonePlan(job);
  if (!scenario) return h("p", { class: "note" }, "Opening…");
  const { step, label, view } = STEPS.find((one) => one.step === address.step) ?? STEPS[0];
  const body =
    scenario.reading || step === "files" || step === "compare"
      ? view(scenario)
      : card(
          "unread",
          "First the files",
          h("p", {}, "This step needs files that can be read."),
          h("a", { href: hrefOf({ scenario: scenario.id }) }, "Go to the files"),
        );
  return h(
    "div",
    { key: `${scenario.id} ${step}` },
    h("h1", { class: "unseen" }, `${label}: ${scenario.name}`),
    body,
  );
}

/** @param {Scenario} scenario */
function scenarioBar(scenario) {
  const { unsaved, held, isAsking } = state;
  const name =
    [scenario, ...unsaved]
      .map((one) => one.name)
      .filter(Boolean)
      .at(-1) ?? "";
  const rename = (/** @type {string} */ text) =>
    text && text !== name && save({ label: `Rename to ${text}`, name: text });
  return [
    textInput("scenario-name", name, rename, {
      "aria-label": "Name of the scenario",
      title: "Rename",
      maxlength: 200,
    }),
    h(
      "span",
      { id: "saved", class: "note", role: "status" },
      held ? "Not saved" : unsaved.length ? "Saving…" : "Saved",
    ),
    row(
      button("Copy", copyScenario, { off: isAsking, "aria-label": "Copy this scenario" }),
      button("Erase", () => eraseScenario(scenario), { "aria-label": "Erase this scenario" }),
    ),
  ];
}

/** @param {Scenario} scenario */
function path({ id }) {
  const links = STEPS.map(({ step, label }, n) => {
    const href = hrefOf(
      step === "plan" && lastTried?.scenario === id ? lastTried : { scenario: id, step },
    );
    return h(
      "a",
      { href, "aria-current": step === state.address.step && "step" },
      h("b", {}, `${n + 1}`),
      " ",
      label,
    );
  });
  return h("nav", { "aria-label": "Steps" }, links);
}

function heldChanges() {
  const { held, unsaved } = state;
  if (!held) return undefined;
  return h(
    "div",
    { class: "alert bad" },
    h("strong", {}, held.text),
    list(held.lines ?? []),
    h("p", {}, "Not saved yet, and kept here until you decide:"),
    list(unsaved.map(({ label }) => label)),
    row(
      button(held.isStale ? "Make my changes too" : "Try again", resume, { class: "primary" }),
      button("Drop my changes", discard),
    ),
  );
}

function message() {
  if (!state.message) return undefined;
  const { text, lines = [], isBad } = state.message;
  return h(
    "div",
    { id: "message", class: `alert ${isBad ? "bad" : "calm"}` },
    h("div", {}, text, list(lines)),
    button("×", () => update({ message: undefined }), { "aria-label": "Dismiss" }),
  );
}

/** @param {Failure} failure */
function failed({ status, faults }) {
  const what = state.address.job ? "plan" : "scenario";
  const body =
    status === 404
      ? [
          h("h1", {}, `This ${what} is not here`),
          h("p", {}, "It has been erased, or it belongs to another token."),
        ]
      : [h("h1", {}, "That could not be opened"), faultList(faults), button("Try again", open)];
  return h(
    "section",
    { class: "card" },
    body,
    h("p", {}, h("a", { href: "#" }, "See all scenarios")),
  );
}

function signIn() {
  const submit = (/** @type {FormData} */ fields) => {
    token.set(`${fields.get("token")}`.trim());
    update({ needsToken: false });
    resume();
    priceAgain();
    open();
  };
  return h(
    "section",
    { class: "card", key: "sign-in" },
    h("h1", {}, "Sign in"),
    h(
      "p",
      {},
      "This server needs a token. Ask whoever runs it. It is kept until you close this tab.",
    ),
    form(
      submit,
      h("input", {
        name: "token",
        type: "password",
        "aria-label": "Token",
        required: true,
        pattern: "\\s*[!-~]+\\s*",
        autocomplete: "off",
      }),
      h("button", { class: "primary" }, "Continue"),
    ),
    Boolean(token.get()) && h("p", { class: "alert bad", role: "alert" }, "That token is wrong."),
  );
}
