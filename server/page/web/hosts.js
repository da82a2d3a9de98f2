// Who answers the page's requests: a server, or the runtime of an export.

import { loadScript } from "./elements.js";
import { startRuntime } from "./runtime.js";
import { connect } from "./scorm.js";

/** In milliseconds: how long a reply may take, and how often the editor is asked what has changed. */
const [PATIENCE, POLL] = [30_000, 500];

const isList = (/** @type {string} */ service) => ["exercises", "assignments"].includes(service);

/**
 * @param {string} route Relative, so that the page also works under a proxy's prefix.
 * @param {object} [request]
 * @returns {Promise<unknown>}
 */
function fetchJson(route, request) {
  const post = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(request) };
  return fetch(route, { ...(request && post), cache: "no-store", signal: AbortSignal.timeout(PATIENCE) })
    .then((response) => response.json())
    .catch((/** @type {Error} */ { message }) => ({ error: { code: "unreachable", message } }));
}

/** @type {Host["answer"]} */
const askServer = (request) => fetchJson(`v1/${request.service}`, isList(request.service) ? undefined : request);

/** @returns {Promise<Host>} */
export async function server() {
  return { answer: askServer };
}

/** @returns {Promise<Host>} */
export async function editor() {
  const status = async () => {
    const { edition, fault, error } = /** @type {{ edition?: number, fault?: string, error?: object }} */ (await fetchJson("edition"));
    return { edition, fault: error ? "the language server has stopped; click “Try as a student” again" : fault };
  };
  let seen = await status();
  /** @param {(fault?: string) => void} listener */
  const poll = async (listener) => {
    const now = await status();
    if (now.edition !== seen.edition || now.fault !== seen.fault) listener(now.fault);
    seen = now;
    setTimeout(poll, POLL, listener);
  };
  // A fault that was there from the start is news too.
  seen.fault = undefined;
  return { answer: askServer, follow: (listener) => void setTimeout(poll, POLL, listener) };
}

/**
 * @param {boolean} isScorm
 * @returns {Promise<Host>}
 */
export async function exported(isScorm) {
  const packed = loadScript("runtime.js").then(() => window.stratRuntime ?? "");
  await loadScript("exercises.js");
  const data = window.stratExercises;
  if (!data) throw new Error("exercises.js is damaged");
  const [answer, hasScore] = [startRuntime(packed, data.bundle), data.assignments.length > 0];
  const gradebook = isScorm ? connect(hasScore) : undefined;
  return {
    answer: async (request) => (isList(request.service) ? data : answer(request)),
    gradebook: hasScore ? gradebook : undefined,
    warning: isScorm && hasScore && !gradebook ? "noPlatform" : undefined,
  };
}
