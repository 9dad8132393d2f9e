// Loads what the address names, and keeps it fresh while a plan is being made.

import { hrefOf, readAddress } from "../core/address.js";
import { api, Refusal, refused, scenarioPath, send } from "../core/api.js";
import { focusNext } from "../core/focus.js";
import { state, update } from "../core/state.js";
import { faultInWords } from "../core/words.js";
import { loadCompared } from "./comparing.js";
import { allSaved, discard } from "./saving.js";

const POLL_MILLISECONDS = 250;
const SLOW_POLL_MILLISECONDS = 1500;

let latest = 0;
let timer = 0;
let pictureAsked = "";

/** @param {Partial<Address>} address @param {Message} [message] */
export async function go(address, message) {
  history.pushState(null, "", hrefOf(address));
  await open();
  if (message) update({ message });
}

/** Change the address in place, with nothing to load. @param {Partial<Address>} changes */
export function amend(changes) {
  const address = { ...state.address, ...changes };
  history.replaceState(null, "", hrefOf(address));
  update({ address });
}

export async function open() {
  const mine = ++latest;
  const [before, address] = [state.address, readAddress(location.hash)];
  if (address.scenario !== before.scenario) {
    await allSaved();
    if (mine !== latest) return;
    if (state.unsaved.length && !confirm("Some changes are not saved. Leave without them?")) {
      return amend({});
    }
    discard();
    update({ scenario: undefined, ruler: undefined, ticked: [], compared: [] });
  }
  const isElsewhere = ["scenario", "step", "job"].some(
    (name) => Reflect.get(address, name) !== Reflect.get(before, name),
  );
  if (isElsewhere) {
    focusNext("main");
    scrollTo(0, 0);
    const [unclear] = [...state.drafts.values()].filter((draft) => draft.fault || draft.meanings);
    const message = unclear && {
      text: `“${unclear.text}” was unclear, and was not saved.`,
      isBad: true,
    };
    update({ message, job: undefined, drafts: new Map() });
  }
  update({ address, failure: undefined, picked: undefined });
  await allSaved();
  if (!address.job && (!address.scenario || address.step === "compare")) await loadLists();
  await refresh();
  if (mine === latest && address.step === "compare") await loadCompared();
}

async function loadLists() {
  await Promise.all([listScenarios(), state.address.scenario || listJobs()]);
}

export async function listScenarios(page = "") {
  const found = await api.scenarios(page);
  if (found instanceof Refusal) return update({ failure: found });
  const items = [...((page && state.scenarios?.items) || []), ...found.scenarios];
  update({ scenarios: { items, next: found.next_page_token } });
}

export async function listJobs(page = "") {
  const found = await api.jobs(page);
  if (found instanceof Refusal) return update({ failure: found });
  const items = [...((page && state.jobs?.items) || []), ...found.jobs];
  update({ jobs: { items, next: found.next_page_token } });
}

/** Fetch the open scenario or plan again. */
export async function refresh() {
  const { scenario: id, job } = state.address;
  const found = id ? await api.scenario(id) : job ? await api.job(job) : undefined;
  if (id !== state.address.scenario || job !== state.address.job) return;
  if (found instanceof Refusal) update({ failure: found });
  else if (found && "state" in found) update({ job: found });
  else if (found) adopt(found);
}

/** @param {Scenario} found */
function adopt(found) {
  const version = state.scenario?.version ?? 0;
  // Unsaved changes must meet the server's refusal, and not slip onto a version that nobody saw.
  if (found.version === version || (found.version > version && !state.unsaved.length)) {
    update({ scenario: found });
  }
}

const jobsInSight = () => {
  const { scenario, job, jobs, address } = state;
  if (address.scenario) return scenario?.plans.map((plan) => plan.job) ?? [];
  return address.job ? (job ? [job] : []) : (jobs?.items ?? []);
};

export function followJobs() {
  if (timer) return;
  const isListing = !state.address.scenario && !state.address.job;
  if (jobsInSight().some((job) => !job.finished_at)) {
    timer = setTimeout(poll, isListing ? SLOW_POLL_MILLISECONDS : POLL_MILLISECONDS);
  }
}

async function poll() {
  for (const { id } of jobsInSight().filter((job) => !job.finished_at)) {
    const job = await api.job(id);
    update({ isAway: job instanceof Refusal && job.isPassing });
    if (job instanceof Refusal) {
      if (!job.isPassing) await open();
    } else {
      Object.assign(jobsInSight().find((one) => one.id === id) ?? {}, job);
      if (job.finished_at && state.address.step === "compare") loadCompared();
    }
  }
  timer = 0;
  update();
}

/** It is fetched, since an image's address cannot carry the token. As `data:` in an image, an SVG
 * has no origin and runs no script. */
export async function followPicture() {
  const { id = "", picture } = state.scenario ?? {};
  const digest = picture?.digest ?? "";
  if (digest === pictureAsked) return;
  pictureAsked = digest;
  update({ picture: undefined });
  if (!digest) return;
  const response = await send(`${scenarioPath(id)}/files/picture`).catch(refused);
  if (response instanceof Refusal) return complain("The picture could not be fetched.", response);
  const [reader, image, content] = [new FileReader(), new Image(), await response.blob()];
  reader.onload = () => {
    image.src = `${reader.result}`;
  };
  image.onerror = () =>
    update({ message: { text: "The picture is damaged. Choose another.", isBad: true } });
  image.onload = () => {
    const aspect = image.naturalHeight / image.naturalWidth || 0.6;
    if (digest === pictureAsked) update({ picture: { digest, url: image.src, aspect } });
  };
  reader.readAsDataURL(content);
}

/** @param {string} text @param {Failure} failure */
export const complain = (text, { faults }) =>
  update({ message: { text, lines: faults.map(faultInWords), isBad: true } });
