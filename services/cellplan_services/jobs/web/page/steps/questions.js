// What the files leave open. Each answer shows what the shop would then add up to.

import { choose } from "../actions/saving.js";
import { h } from "../core/dom.js";
import { counted } from "../core/numbers.js";
import { state } from "../core/state.js";
import { capital, sentence } from "../core/words.js";
import { button, form, note } from "../parts/controls.js";

const MOST_BUTTONS = 8;

/** Its words go with it as a comment, to be shown again after a reload.
 * @param {Pick<Answer, "label" | "settings">} answer */
export function addAnswer({ label, settings }) {
  const words = label.replace(/\p{Cc}+/gu, " ");
  choose(words, (choices) => choices.answers.push(`# ${words}\n${settings}`));
}

/** Pieces and hours, and whatever else tells this answer from the others.
 * @param {Answer} answer @param {Answer[]} answers */
function totalsOf({ totals }, answers) {
  if (!totals) return "";
  const others = /** @type {const} */ (["parts", "machines", "moves"]).filter((name) =>
    answers.some((one) => one.totals && one.totals[name] !== totals[name]),
  );
  return /** @type {const} */ (["pieces", "hours", ...others])
    .map((name) =>
      name === "moves"
        ? `${counted(totals[name], "step")} between machines`
        : counted(totals[name], name.slice(0, -1)),
    )
    .join(", ");
}

/** @param {Question} question */
export function questionView({ place, cause, answers }) {
  const off = state.unsaved.length > 0;
  const give = (/** @type {Answer} */ answer) =>
    addAnswer({ ...answer, label: capital(answer.label) });
  const answerButton = (/** @type {Answer} */ answer) =>
    button(
      [
        h("strong", {}, capital(answer.label)),
        h("span", {}, totalsOf(answer, answers)),
        h("span", { class: "note" }, answer.example),
      ],
      () => give(answer),
      { off },
    );
  const options = answers.map((answer, n) =>
    h(
      "option",
      { value: n },
      [answer.label, totalsOf(answer, answers), answer.example].filter(Boolean).join("; "),
    ),
  );
  return h(
    "fieldset",
    { class: "question", key: place + cause },
    h("legend", {}, "A question"),
    place && note(`In ${place}:`),
    h("p", {}, sentence(cause)),
    answers.length <= MOST_BUTTONS
      ? h("div", { class: "answers" }, answers.map(answerButton))
      : form(
          (fields) => off || give(answers[Number(fields.get("answer"))]),
          h("select", { name: "answer", "aria-label": "Answer" }, options),
          h("button", {}, "Answer"),
        ),
  );
}

/** @param {Question} suggestion */
export function suggestionView({ cause, answers: [{ settings }] }) {
  const label = `Pool ${cause}`;
  const off = state.unsaved.some((change) => change.label === label);
  return h(
    "p",
    { key: cause },
    h("span", {}, `${cause}.`),
    button("Pool them", () => addAnswer({ label, settings }), { off }),
  );
}
