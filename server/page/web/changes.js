// Marks what a student changed in a line. It says where to look, and nothing of the answer.

import { node, operands, parse } from "./mathml.js";

const source = (/** @type {Element[] | undefined} */ row) => row?.map((each) => each.outerHTML).join("");

/**
 * The stretches of `row` that differ from `before`.
 * @param {Element[]} row
 * @param {Element[]} before
 * @returns {Element[][]}
 */
function differences(row, before) {
  if (source(row) === source(before)) return [];
  const [parts, earlier] = [operands(row), operands(before)];
  const signs = (/** @type {Element[][]} */ all) => source(all.slice(1).flatMap((each) => each.slice(0, 1)));
  if (parts.length > 1 && signs(parts) === signs(earlier)) {
    return parts.flatMap((each, index) => differences(each.slice(Math.min(index, 1)), earlier[index]?.slice(Math.min(index, 1)) ?? []));
  }
  const fresh = parts.filter((each) => !earlier.some((other) => source(each) === source(other)));
  // With only something left out, it is the whole that has changed.
  return fresh.length === 0 || fresh.length === parts.length ? [row] : fresh;
}

/**
 * Nothing if so much has changed that a mark would not help.
 * @param {Shown} line
 * @param {Shown} before
 * @returns {Shown | undefined}
 */
export function withChangesMarked(line, before) {
  const math = parse(line.mathml);
  const changed = differences([...math.children], [...parse(before.mathml).children]);
  const marked = new Set(changed.flat());
  if (marked.size === 0 || [...math.children].every((each) => marked.has(each) || each.localName === "mo")) return undefined;
  for (const stretch of changed) {
    const mark = node("mrow");
    mark.setAttribute("class", "mark");
    stretch[0]?.before(mark);
    mark.append(...stretch);
  }
  return { term: line.term, mathml: math.innerHTML };
}
