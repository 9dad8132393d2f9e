// From the dropped files to a job.

import { call, form } from "./api.js";
import { $, button, counted, element, faults, fill } from "./dom.js";
import { questionView, readingView } from "./reading.js";

const SUPPLIED = ["hours", "transfer_cost", "relocation_cost"];
const inputs = $("plan").elements;
const files = new Map();
let answers = [];
let latestCheck = 0;

const settings = () => [$("settings").value, ...answers.map((answer) => answer.settings)];

function chip(label, remove) {
  const onclick = () => {
    remove();
    check();
  };
  return element("li", {}, label, button("×", onclick, `Remove ${label}`));
}

async function add(dropped) {
  answers = [];
  for (const file of dropped) {
    if (file.name.toLowerCase().endsWith(".toml")) $("settings").value = await file.text();
    else files.set(file.name, file);
  }
  $("own-settings").open ||= Boolean($("settings").value);
  check();
}

function choose(answer) {
  answers.push(answer);
  check();
}

async function check() {
  const thisCheck = ++latestCheck;
  fill($("chosen"), [...files.keys()].map((name) => chip(name, () => files.delete(name))));
  fill($("answers"), answers.map(({ label }, n) => chip(label, () => answers.splice(n, 1))));
  $("own-settings").hidden = !files.size;
  $("checking").textContent = files.size ? "Reading…" : "";
  show({});
  if (!files.size) return;
  const found = await call("v1/plans:check", "POST", form(files.values(), settings()))
    .catch((refusal) => ({ faults: refusal.faults }));
  if (thisCheck !== latestCheck) return;
  $("checking").textContent = "";
  show(found);
}

function show({ reading, questions = [], faults: found = [], missing_settings: missing }) {
  fill($("questions"), questions.map((question) => questionView(question, choose)));
  fill($("reading-faults"), faults(found));
  $("own-settings").open ||= found.some(({ description }) => description.includes(" --"));
  fill($("reading"), reading && readingView(reading, choose));
  fill($("plan-faults"));
  $("plan").hidden = !reading;
  if (!reading) return;
  for (const name of SUPPLIED) {
    inputs[name].required = missing.includes(name);
    inputs[name].placeholder = missing.includes(name) ? "needed" : "as in your files";
  }
  const { periods } = reading.totals;
  const span = periods.length > 1 ? `${periods[0]} to ${periods.at(-1)}` : periods[0];
  $("periods").textContent = span ? `Of one machine. ${counted(periods.length, "period")}: ${span}.` : "";
}

async function submit() {
  const given = (names) => names.filter((name) => inputs[name].value);
  const supplied = given(SUPPLIED).map((name) => `${name} = ${inputs[name].valueAsNumber}`);
  const options = { method: inputs.way.value };
  for (const name of given(["cells", "time_limit"])) options[name] = inputs[name].valueAsNumber;
  for (const name of given(["max_spread", "max_load"])) options[name] = inputs[name].valueAsNumber / 100;
  const body = form(files.values(), [...settings(), ...supplied]);
  body.append("options", JSON.stringify(options));
  body.append("name", inputs.title.value);
  location.hash = (await call("v1/plans", "POST", body)).id;
}

$("files").onchange = ({ target }) => {
  add([...target.files]);
  target.value = "";
};
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  add([...event.dataTransfer.files]);
};
$("read-again").onclick = check;
$("plan").onsubmit = async (event) => {
  event.preventDefault();
  const planButton = $("plan").querySelector("button");
  planButton.disabled = true;
  fill($("plan-faults"));
  await submit().catch((refusal) => fill($("plan-faults"), faults(refusal.faults)));
  planButton.disabled = false;
};
