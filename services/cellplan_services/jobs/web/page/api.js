// Calls the public routes, with the token if the planner has given one.

export const token = {
  get: () => sessionStorage.getItem("token"),
  set: (value) => sessionStorage.setItem("token", value),
};

export class Refusal extends Error {
  constructor(status, message, faults = [{ description: message }]) {
    super(message);
    Object.assign(this, { status, faults });
  }
}

/** The response, or a Refusal. */
export async function send(path, method = "GET", body = undefined) {
  const headers = token.get() ? { authorization: `Bearer ${token.get()}` } : {};
  const response = await fetch(path, { method, body, headers }).catch(() => {
    const advice = body ? ", or a file has changed since it was chosen" : "";
    throw new Refusal(0, `The server cannot be reached${advice}.`);
  });
  if (response.ok) return response;
  if (response.status === 401) dispatchEvent(new Event("token-needed"));
  const error = await response.json().catch(() => ({}));
  const message = error.message ?? `The server answered with status ${response.status}.`;
  throw new Refusal(response.status, message, error.details?.[0]?.field_violations);
}

export const call = async (...request) => (await send(...request)).json();

export function form(files, settings) {
  const body = new FormData();
  for (const file of files) body.append("files", file);
  for (const text of settings) body.append("settings", text);
  return body;
}
