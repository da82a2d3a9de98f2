// A student's work as a file, which `strat review` reads too.

import { isWork } from "./store.js";

const FORMAT = "strat-work";
const VERSION = 1;

/**
 * @param {string} student
 * @param {string | undefined} assignment
 * @param {Work[]} tasks
 */
export function download(student, assignment, tasks) {
  const text = JSON.stringify({ format: FORMAT, version: VERSION, student, assignment, tasks }, null, 1);
  const name = `${assignment ?? "strat"} ${student}`.trim().replace(/[^\p{L}\p{N}]+/gu, "-");
  const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
  Object.assign(document.createElement("a"), { href, download: `${name}.json` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Nothing if the file is no saved work.
 * @param {File} file
 */
export async function upload(file) {
  /** @type {{ format?: unknown, version?: unknown, student?: unknown, tasks?: unknown } | null} */
  const saved = await file.text().then(JSON.parse).catch(() => null);
  if (saved?.format !== FORMAT || saved.version !== VERSION || !Array.isArray(saved.tasks)) return undefined;
  return { student: String(saved.student ?? ""), tasks: saved.tasks.filter(isWork) };
}

/**
 * Opening an old file must lose no work, and must not undo the cost of a step that was shown since.
 * @param {Work} here
 * @param {Work} saved
 * @returns {Work}
 */
export function merged(here, saved) {
  const isFurther = here.score === null && (saved.score !== null || saved.lines.length > here.lines.length || (!here.current && !!saved.current));
  const seen = [...new Set([...here.seen, ...saved.seen])];
  return { ...(isFurther ? saved : here), seen, shown: Math.max(here.shown, saved.shown, seen.length) };
}
