// Calls the public routes, with the token if the planner has given one.

import { update } from "./state.js";

export const token = {
  get: () => sessionStorage.getItem("token"),
  set: (/** @type {string} */ value) => sessionStorage.setItem("token", value),
};

export class Refusal extends Error {
  /** @param {number} status 0 if there was no answer @param {string} message @param {Fault[]} [faults] */
  constructor(status, message, faults = [{ field: "", description: message }]) {
    super(message);
    this.status = status;
    this.faults = faults;
  }

  /** Whether the same call may succeed later. */
  get isPassing() {
    return [0, 401, 429, 502, 503, 504].includes(this.status);
  }
}

/** For `catch`: gives a refusal as a value, and lets a bug through. @param {unknown} error */
export function refused(error) {
  if (error instanceof Refusal) return error;
  throw error;
}

function unreachable() {
  return Promise.reject(new Refusal(0, "The server cannot be reached."));
}

/** @param {string} path @param {string} method @param {object} [content] */
export async function send(path, method = "GET", content = undefined) {
  const headers = new Headers(token.get() ? { authorization: `Bearer ${token.get()}` } : {});
  const body = content instanceof FormData ? content : JSON.stringify(content);
  if (typeof body === "string") headers.set("content-type", "application/json");
  const response = await fetch(path, { method, body, headers }).catch(unreachable);
  if (response.ok) return response;
  if (response.status === 401) update({ needsToken: true });
  const error = await response.json().catch(() => ({}));
  const message = error.message ?? "The server could not answer. Try again.";
  throw new Refusal(response.status, message, error.details?.[0]?.field_violations);
}

/** @param {Parameters<typeof send>} request */
const call = (...request) =>
  send(...request)
    .then((response) => response.json().catch(unreachable))
    .catch(refused);

export const scenarioPath = (/** @type {string} */ id) => `v1/scenarios/${encodeURIComponent(id)}`;
export const jobPath = (/** @type {string} */ id) => `v1/plans/${encodeURIComponent(id)}`;

/** @template T @typedef {Promise<T | Refusal>} Reply */

export const api = {
  /** @type {(page: string) => Reply<{scenarios: Scenario[], next_page_token: string}>} */
  scenarios: (page) => call(`v1/scenarios?page_size=50&page_token=${encodeURIComponent(page)}`),
  /** @type {(id: string) => Reply<Scenario>} */
  scenario: (id) => call(scenarioPath(id)),
  /** @type {(form: FormData) => Reply<Scenario>} */
  create: (form) => call("v1/scenarios", "POST", form),
  /** @type {(id: string, form: FormData) => Reply<Scenario>} */
  change: (id, form) => call(scenarioPath(id), "PATCH", form),
  /** @type {(id: string, name: string) => Reply<Scenario>} */
  copy: (id, name) => call(`${scenarioPath(id)}:copy`, "POST", { name }),
  /** @type {(id: string) => Reply<object>} */
  erase: (id) => call(scenarioPath(id), "DELETE"),
  /** @type {(id: string, request: {version: number, layout?: TriedLayout, keep?: boolean}) => Reply<Job>} */
  plan: (id, request) => call(`${scenarioPath(id)}:plan`, "POST", request),
  /** @type {(id: string, request: {version: number, layout: TriedLayout, lead_time: boolean}) => Reply<Evaluation>} */
  evaluate: (id, request) => call(`${scenarioPath(id)}:evaluate`, "POST", request),
  /** @type {(page: string) => Reply<{jobs: Job[], next_page_token: string}>} */
  jobs: (page) => call(`v1/plans?page_size=10&page_token=${encodeURIComponent(page)}`),
  /** @type {(id: string) => Reply<Job>} */
  job: (id) => call(jobPath(id)),
  /** @type {(id: string) => Reply<Job>} */
  stop: (id) => call(`${jobPath(id)}:stop`, "POST"),
  /** @type {(id: string) => Reply<object>} */
  eraseJob: (id) => call(jobPath(id), "DELETE"),
};
