// Talking to a learning platform by SCORM 1.2.

import { meanScore } from "./assignment.js";
import { pack, unpack } from "./suspend.js";

/**
 * The platform's interface is on a window above this one, or above the one that opened it.
 * @param {Window | null} from
 * @returns {ScormApi | undefined}
 */
function findApi(from) {
  if (!from) return undefined;
  try {
    if (from.API) return from.API;
  } catch {
    // A frame of another origin may stand in between.
  }
  return from.parent === from ? undefined : findApi(from.parent);
}

/** @param {number} milliseconds */
function timespan(milliseconds) {
  const seconds = Math.floor(milliseconds / 1000);
  return [Math.min(9999, seconds / 3600), (seconds / 60) % 60, seconds % 60].map((count) => String(Math.floor(count)).padStart(2, "0")).join(":");
}

/**
 * Nothing if the page is not inside a platform.
 * @param {boolean} hasScore Free practice has none, and is complete once it is opened.
 * @returns {Gradebook | undefined}
 */
export function connect(hasScore) {
  const api = findApi(window) ?? findApi(window.top?.opener ?? null);
  if (!api) return undefined;
  // Some platforms give `true` for `"true"`.
  const isDone = (/** @type {string} */ result) => String(result) === "true";
  const get = (/** @type {string} */ element) => String(api.LMSGetValue(`cmi.${element}`) ?? "");
  const commit = (/** @type {Record<string, string>} */ values) => {
    const results = Object.entries(values).map(([element, value]) => api.LMSSetValue(`cmi.${element}`, value));
    return [...results, api.LMSCommit("")].every(isDone);
  };
  if (!isDone(api.LMSInitialize(""))) return undefined;
  addEventListener("pagehide", () => {
    commit({ "core.session_time": timespan(performance.now()) });
    api.LMSFinish("");
  }, { once: true });
  // A page that comes back from the browser's cache has finished its session.
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  // At once: a platform may drop the work of a student who leaves without this, even before the page has loaded.
  commit(hasScore ? { "core.exit": "suspend" } : { "core.lesson_status": "completed" });

  /** @type {Gradebook["record"]} */
  const record = (works, active) =>
    commit({
      suspend_data: pack(works, active),
      "core.score.min": "0",
      "core.score.max": "100",
      "core.score.raw": String(Math.round(10_000 * meanScore(works)) / 100),
      "core.lesson_status": works.every((work) => work.score !== null) ? "completed" : "incomplete",
    });
  return {
    student: get("core.student_name"),
    seed: get("core.student_id"),
    resume(works) {
      unpack(get("suspend_data"), works);
      record(works);
    },
    record,
  };
}
