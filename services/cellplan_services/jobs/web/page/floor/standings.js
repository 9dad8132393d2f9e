// Joins a layout to what the evaluation says of it, for drawing.

import { isTrialCurrent } from "../actions/trying.js";
import { state } from "../core/state.js";
import { bothWays } from "./flows.js";

/** A load is shown only while it belongs to the layout in sight.
 * @param {Installation[]} rows @param {string} period @param {(row: Installation) => string | undefined} tagOf
 * @returns {Standing[]} */
export function withLoads(rows, period, tagOf) {
  const stations = (isTrialCurrent() && state.trial?.evaluation.stations) || [];
  const own = stations.filter((station) => station.period === period);
  return rows.map((row) => {
    const station = own.find(({ machine, cell }) => machine === row.machine && cell === row.cell);
    return { ...row, load: station?.load, limit: station?.limit, tag: tagOf(row) };
  });
}

/** The lines keep their scale through a drag, so that more traffic looks like more.
 * @param {string} period */
export function trafficIn(period) {
  const { trial, untouched } = state;
  const of = (/** @type {Trial | undefined} */ one) =>
    one?.evaluation.traffic.filter((row) => row.period === period) ?? [];
  const busiest = [trial, untouched].map((one) => bothWays(of(one))[0]?.trips ?? 0);
  return { traffic: of(trial), mostTrips: Math.max(...busiest), isStale: !isTrialCurrent() };
}
