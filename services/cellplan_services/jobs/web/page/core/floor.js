// Today's floor: as the planner has drawn it, or else as the files have it.

/** @type {(choices: Choices, scenario: Scenario) => DrawnCell[]} */
export const cellsOf = (choices, { outline }) =>
  choices.cells.length
    ? choices.cells
    : (outline?.cells ?? []).map(({ name, x, y, max_space }) => ({ name, x, y, max_space }));

/** @param {{kind?: string}} machine */
export const kindOf = ({ kind }) =>
  !kind || kind === "MACHINE_KIND_UNSPECIFIED" ? "MACHINE_KIND_MOVABLE" : kind;

/** @param {Machine} machine */
export const standsInCell = (machine) =>
  ["MACHINE_KIND_MOVABLE", "MACHINE_KIND_FIXED"].includes(kindOf(machine));

/** @type {(choices: Choices, scenario: Scenario) => Machine[]} */
export const machinesOf = (choices, { outline }) =>
  (outline?.machines ?? []).map((machine) => {
    const edit = choices.machines.find(({ name }) => name === machine.name) ?? {};
    const given = Object.entries(edit).filter(
      ([, value]) => value !== undefined && value !== "MACHINE_KIND_UNSPECIFIED",
    );
    return { ...machine, ...Object.fromEntries(given) };
  });

/** One row for each type in each cell. A machine that has since been pooled counts for its pool.
 * @param {Choices} choices @param {Scenario} scenario */
export function layoutOf(choices, { outline }) {
  /** @type {Installation[]} */
  const rows = [];
  for (const row of choices.layout?.machines ?? outline?.layout ?? []) {
    const pool = outline?.machines.find(({ members }) => members.includes(row.machine));
    const machine = pool?.name ?? row.machine;
    const same = rows.find((one) => one.machine === machine && one.cell === row.cell);
    if (same) same.count += row.count;
    else if (row.count) rows.push({ ...row, machine });
  }
  return rows;
}

/** The same rows with one copy taken from one cell to another.
 * @param {Installation[]} rows @param {Omit<Drag, "period">} drag */
export function withDrag(rows, { machine, from_cell: from, to_cell: to }) {
  const has = (/** @type {string} */ cell) =>
    rows.some((row) => row.machine === machine && row.cell === cell);
  if (from && !has(from)) return rows;
  return [...rows, ...(to && !has(to) ? [{ machine, cell: to, count: 0 }] : [])]
    .map((row) => {
      const change = row.machine === machine ? +(row.cell === to) - +(row.cell === from) : 0;
      return { ...row, count: row.count + change };
    })
    .filter((row) => row.count);
}

/** @type {(choices: Choices, scenario: Scenario) => Pin[]} */
export const pinsOf = ({ pins }, { outline }) => [
  ...(outline?.pins ?? []).filter((pin) => !pins.some(({ part }) => part === pin.part)),
  ...pins.filter((pin) => pin.cell),
];

/** @param {Scenario} scenario */
export const hasLayout = (scenario) => Boolean(scenario.outline?.layout.length);

/** Whether every machine of the first period is installed in it: there was no layout to start from.
 * @param {Evaluation} evaluation */
export function startsBare({ periods: [first], schedule, moves }) {
  const standing = schedule
    .filter(({ period }) => period === first)
    .flatMap(({ machines }) => Object.values(machines));
  const installed = moves
    .filter((move) => move.period === first && move.to_cell && !move.from_cell)
    .map(({ count }) => count);
  const sum = (/** @type {number[]} */ counts) => counts.reduce((all, count) => all + count, 0);
  return sum(installed) >= sum(standing);
}

/** The plan that an address means. None: today's layout.
 * @param {Scenario} scenario @param {string} show */
export const planShown = ({ plans }, show) =>
  show ? plans.find(({ job }) => job.id === show) : plans[0];
