// What the page shows is in its address, so it survives a reload and can be sent to a colleague.
//   #/SCENARIO/STEP?show=…&period=…&drags=…&compare=…    a scenario
//   #JOB                                                 one plan

/** @param {string} hash @returns {Address} */
export function readAddress(hash) {
  const [path, query] = hash.slice(1).split("?");
  const [job, scenario = "", step = "files"] = path.split("/");
  const given = new URLSearchParams(query);
  return {
    job,
    scenario,
    step,
    show: given.get("show") ?? "",
    period: given.get("period") ?? "",
    drags: readDrags(given.get("drags") ?? "[]"),
    compare: given.getAll("compare"),
  };
}

/** @param {string} text @returns {Drag[]} */
function readDrags(text) {
  try {
    return JSON.parse(text).map((/** @type {unknown[]} */ row) => {
      const [machine, from_cell, to_cell, period] = row.map(String);
      return { machine, from_cell, to_cell, period };
    });
  } catch {
    return []; // A mail program has cut the address short.
  }
}

/** @param {Partial<Address>} address */
export function hrefOf({ scenario, step = "files", job = "", show, period, drags, compare = [] }) {
  if (!scenario) return `#${job}`;
  const query = new URLSearchParams(compare.map((entry) => ["compare", entry]));
  if (show) query.set("show", show);
  if (period) query.set("period", period);
  const rows = drags?.map((drag) => [drag.machine, drag.from_cell, drag.to_cell, drag.period]);
  if (rows?.length) query.set("drags", JSON.stringify(rows));
  return `#/${scenario}/${step}${`${query}` ? `?${query}` : ""}`;
}
