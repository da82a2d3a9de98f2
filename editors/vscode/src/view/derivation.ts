// A worked solution.

import type { Derivation } from "../protocol";
import { counted, element, explanation, place, prose, row, type View } from "./elements";
import { ask, send } from "./host";

const MOST_ROWS = 500;

export function derivation(redraw: () => void): View {
  const [minor, body] = [element("input", { type: "checkbox", onchange: redraw }), element("div", {})];
  return {
    nodes: [element("label", { className: "switch" }, minor, "Show minor steps"), body],
    draw: async ({ term }) => body.replaceChildren(...describe(await ask("derivation", { term, minor: minor.checked }))),
  };
}

function describe({ start, steps, smallSteps, outcome, obstacles = [], unmet = [], ready, suitable, term }: Derivation): Node[] {
  const majors = steps.values();
  const rows = (smallSteps ?? steps).slice(0, MOST_ROWS).map((line) => {
    const step = "major" in line && !line.major ? undefined : majors.next().value;
    return step ? row(explanation(step), step) : row(["action" in line ? line.action : ""], line, "minor");
  });
  const left = (smallSteps ?? steps).length - rows.length;
  const count = counted(steps.length, "step");
  const parts = [
    element("ol", {}, row(["Start"], start, "start"), ...rows),
    element("p", { hidden: left === 0 }, `${left} more lines are left out.`),
  ];
  if (outcome === "finished" && unmet.length > 0) {
    const faults = [ready ? [] : "the last term is not ready", suitable ? [] : "the first term is not suitable"].flat();
    const reasons = unmet.map(({ name, text }) => element("li", {}, element("code", {}, name), " ", text ?? "does not hold"));
    return [...parts, element("p", { className: "bad" }, `Ended after ${count}, but ${faults.join(" and ")}:`), element("ul", {}, ...reasons)];
  }
  if (outcome === "finished") return [...parts, element("p", { className: "good" }, `Finished in ${count}: `, element("code", {}, term))];

  send({ type: "highlight", locations: obstacles.flatMap(({ source }) => source ?? []) });
  const reasons = obstacles.map(({ message, source }) =>
    element("li", {}, ...prose(message), " ", place(source)),
  );
  return [...parts, element("p", { className: "bad" }, `Stuck after ${count}. What the strategy tried next:`), element("ul", {}, ...reasons)];
}
