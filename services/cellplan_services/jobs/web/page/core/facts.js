// What a scenario says, in words that can be set side by side.

import { kindOf, layoutOf } from "./floor.js";
import { number, percent, plain } from "./numbers.js";
import { answerInWords, KINDS, METHODS, OPTIONS, roleName, VALUES } from "./words.js";

/** @param {unknown[]} parts */
const joined = (parts) => parts.filter(Boolean).join(", ");

/** @param {string} before @param {number | undefined} value */
const given = (before, value) => value !== undefined && `${before}${plain(value)}`;

/** @param {ValueInForce} value @param {Choices} choices */
function inForce({ name, holds, lowest_in_files: low, highest_in_files: high }, choices) {
  const files = [...new Set([given("", low), given("", high)])].filter(Boolean).join(" to ");
  const typed = given("", choices[name]?.value);
  return joined([holds !== "typed" && files, holds !== "files" && typed]);
}

/** @param {Scenario} scenario */
function factsOf(scenario) {
  const { choices, outline, reading } = scenario;
  const facts = new Map([
    ["Files", joined(scenario.files.map(({ name }) => name))],
    ["Picture", scenario.picture?.name ?? ""],
    ["Answers", choices.answers.map(answerInWords).join("; ")],
    [
      "Columns",
      joined(choices.columns.map((c) => `${c.header}: ${roleName(c.role || "not read")}`)),
    ],
    ["Demand", percent(choices.demand_scale ?? 1)],
    ["Pieces", reading ? number(reading.totals.pieces) : ""],
    ["Machine hours", reading ? number(reading.totals.hours) : ""],
    ["Method", METHODS[choices.options?.method ?? "METHOD_UNSPECIFIED"] ?? ""],
    ["Pools", joined(choices.pools.map(({ name }) => name))],
    ["Pinned parts", joined(outline?.pins.map((pin) => `${pin.part} in ${pin.cell}`) ?? [])],
  ]);
  for (const value of scenario.values) facts.set(VALUES[value.name], inForce(value, choices));
  for (const [name, label] of Object.entries(OPTIONS)) {
    const value = Reflect.get(choices.options ?? {}, name);
    if (value !== undefined) facts.set(label, plain(value * (label.endsWith("%") ? 100 : 1)));
  }
  const layout = layoutOf(choices, scenario);
  for (const { name, x, y, max_space: space } of outline?.cells ?? []) {
    facts.set(
      `Cell: ${name}`,
      joined([given("x ", x), given("y ", y), given("space ", space)]) || "there",
    );
  }
  for (const machine of outline?.machines ?? []) {
    const edit = choices.machines.find(({ name }) => name === machine.name);
    const places = layout.filter((row) => row.machine === machine.name);
    const words = [
      KINDS[kindOf(machine)],
      given("on hand ", machine.available),
      given("price ", machine.price),
      given("relocating ", edit?.relocation_cost),
      given("space ", machine.space),
      ...places.map(({ count, cell }) => `${count} in ${cell}`).sort(),
    ];
    facts.set(`Machine: ${machine.name}`, joined(words));
  }
  return facts;
}

/** Each thing on which the scenarios disagree, with what each says. @param {Scenario[]} scenarios */
export function differences(scenarios) {
  const all = scenarios.map(factsOf);
  const digests = scenarios.map(({ files }) =>
    files.map(({ digest }) => digest.slice(0, 6)).join(),
  );
  if (new Set(digests).size > 1 && new Set(all.map((facts) => facts.get("Files"))).size === 1) {
    for (const [n, facts] of all.entries()) {
      facts.set("Contents of the files", `version ${digests.indexOf(digests[n]) + 1}`);
    }
  }
  return [...new Set(all.flatMap((facts) => [...facts.keys()]))]
    .map((label) => ({ label, values: all.map((facts) => facts.get(label) || "not set") }))
    .filter(({ values }) => new Set(values).size > 1);
}
