// The planner's words for the contract's names.

/** @type {Record<string, string>} */
export const TABLES = {
  worklist: "Work orders or bookings",
  routings: "Routings",
  demand: "Demand",
  bom: "Bill of materials",
  parts: "Parts",
  periods: "Periods",
  machines: "Machines",
  layout: "Today's layout",
  cells: "Cells",
  distances: "Distances",
  pins: "Pinned parts",
};

/** @type {Record<string, string>} */
const ROLES = {
  minutes: "Time per piece",
  total_minutes: "Time for the whole order",
  setup_minutes: "Set-up time",
  minor_setup_minutes: "Short set-up time",
  setup_unit: "Unit of set-up time",
  setup_family: "Set-up family",
  time_unit: "Unit of time",
  base_quantity: "Pieces that the time is for",
  priority: "Preference among machines",
  deleted: "Deletion mark",
  available: "Copies on hand",
  max_space: "Floor space",
  transfer_cost: "Cost of carrying",
  relocation_cost: "Cost of relocating",
};

/** @type {Record<string, string>} */
export const KINDS = {
  MACHINE_KIND_MOVABLE: "Can move",
  MACHINE_KIND_FIXED: "Fixed in place",
  MACHINE_KIND_SHARED: "Shared by all cells",
  MACHINE_KIND_OUTSIDE: "Outside vendor",
};

/** @type {Record<string, string>} */
export const METHODS = {
  METHOD_UNSPECIFIED: "Let cellplan choose",
  METHOD_FAMILIES: "Families: one cell for each part",
  METHOD_FLOW: "Flow: each piece's way through the cells",
};

export const VALUES = {
  hours: "Working hours in a period",
  transfer_cost: "Cost of carrying",
  relocation_cost: "Cost of relocating a machine",
};

/** What a plan's own words call "the given plan". */
export const DRAGGED = "the layout as you had dragged it";

export const OPTIONS = {
  cells: "Number of cells",
  max_moves: "Moves allowed",
  duplicates: "Extra machines allowed",
  horizon: "Periods to look further ahead",
  max_load: "Limit on a machine's load, in %",
  max_spread: "Limit on uneven loads, in %",
  effort: "Effort of the search",
  time_limit: "Time limit in seconds",
};

/** @type {Record<string, string>} */
export const COSTS = {
  relocation: "Moving machines",
  transfer: "Carrying parts",
  switches: "Parts changing cell",
  purchase: "Buying machines",
  upkeep: "Upkeep",
  running: "Running machines",
  overtime: "Overtime",
  subcontract: "Subcontracting",
};

/** @type {Record<string, string>} */
const PLAN_KINDS = {
  planned: "Plan",
  proposed: "Proposal",
  improved: "Your layout, improved",
  kept: "Your layout",
};

/** Plans are numbered from the oldest. @param {ScenarioPlan} plan @param {Scenario} scenario */
export const planName = (plan, { plans }) =>
  `${plans.length - plans.findIndex(({ job }) => job.id === plan.job.id)}. ${PLAN_KINDS[plan.kind] ?? "Plan"}`;

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {string} text */
export const sentence = (text) => capital(text) + (/[.?!]$/.test(text) ? "" : ".");

/** @param {string} role */
export const roleName = (role) => ROLES[role] ?? capital(role.replaceAll("_", " "));

/** A place in the files helps a planner. A path in a request does not. @param {Fault} fault */
export function faultInWords({ field, description }) {
  const isPath = /^(choices|options|plant|layout|rules|files|picture|request|version)\b/.test(
    field,
  );
  const isFile = /\.(csv|tsv|txt|xls\w?|json|toml)\b/i.test(field);
  if (field && (isFile || !isPath)) return `${field}: ${description}`;
  const option = Object.entries({ ...OPTIONS, ...VALUES }).find(([name]) =>
    field.endsWith(`.${name}`),
  );
  return sentence(option ? `${option[1]}: ${description}` : description);
}

/** @param {Omit<Drag, "period">} drag */
export function dragInWords({ machine, from_cell: from, to_cell: to }) {
  if (!from) return `Add ${machine} to ${to}`;
  return to ? `Move ${machine} from ${from} to ${to}` : `Take ${machine} out of ${from}`;
}

/** An answer carries its own words as a comment. @param {string} settings */
export function answerInWords(settings) {
  if (settings.includes("[recipe.")) return "A saved recipe";
  return /^# (.*)/.exec(settings)?.[1] ?? settings.replace(/^format = \d+/, "").trim();
}
