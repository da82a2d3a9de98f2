// What a class did: where it stumbles, and the buggy rules that would explain more.

import type { ExerciseReview, Proposal, Review } from "../protocol";
import { counted, element, link } from "./elements";
import { send } from "./host";

const code = (text: string): HTMLElement => element("code", {}, text);

function table(title: string, rows: (Node | string)[][]): Node[] {
  const cells = (row: (Node | string)[]) => element("tr", {}, ...row.map((cell) => element("td", {}, cell)));
  return rows.length > 0 ? [element("h3", {}, title), element("table", {}, ...rows.map(cells))] : [];
}

function exercise({ name, lines, diagnoses, stumbles, fired, neverFired, unread, unknown }: ExerciseReview): Node[] {
  const counts = Object.entries(diagnoses).map(([diagnosis, count]) => `${count} ${diagnosis}`);
  return [
    element("h2", {}, name),
    element("p", {}, `${counted(lines, "line")}: ${counts.join(", ")}`),
    ...table(
      "Wrong steps, by the rule that was due",
      stumbles.map(({ rule, source, wrong, steps }) => [link(rule, source, rule), element("meter", { max: steps, value: wrong }), `${wrong} of ${steps}`]),
    ),
    ...table("Known mistakes", [
      ...fired.map(({ rule, source, count }) => [link(rule, source, rule), counted(count, "time")]),
      ...neverFired.map((rule) => [rule, "never"]),
    ]),
    ...table("Could not be read", unread.map(({ submitted, message, count }) => [code(submitted), message, counted(count, "time")])),
    ...table("Could not be decided", unknown.map(({ term, submitted, count }) => [code(`${term} ⇒ ${submitted}`), counted(count, "time")])),
  ];
}

function offer(uri: string, proposals: Proposal[]): Node[] {
  const boxes = proposals.map(() => element("input", { type: "checkbox" }));
  const items = proposals.map(({ rule, exercise, count, examples }, index) =>
    element(
      "li",
      {},
      element("label", {}, boxes[index] ?? "", code(rule)),
      element("div", { className: "text" }, `Explains ${counted(count, "line")} of ${exercise}: ${examples.map(({ term, submitted }) => `${term} ⇒ ${submitted}`).join(" · ")}`),
    ),
  );
  const add = element("button", { disabled: true }, "Add the chosen rules");
  const form = element("form", { className: "proposals" }, element("ul", {}, ...items), add);
  form.onchange = () => (add.disabled = !boxes.some((box) => box.checked));
  form.onsubmit = (event) => {
    event.preventDefault();
    send({ type: "propose", uri, proposals: proposals.filter((_, index) => boxes[index]?.checked) });
    form.reset();
    add.disabled = true;
  };
  return [element("h2", {}, "Mistakes that no rule explains yet"), form];
}

export function review({ uri, exercises, skipped, proposals }: Review): Node[] {
  const left = Object.entries(skipped).map(([reason, count]) => element("p", { className: "text" }, `${counted(count, "line")} skipped: ${reason}`));
  return [...exercises.flatMap(exercise), ...(proposals.length > 0 ? offer(uri, proposals) : []), ...left];
}
