// Playing the student.

import type { Diagnosis, Step } from "../protocol";
import { called, element, explanation, problem, row } from "./elements";
import { ask, send } from "./host";
import { reasons } from "./why";

const MEANINGS: Record<Diagnosis["diagnosis"], string> = {
  Expected: "a step of the strategy",
  Similar: "the same as before",
  Detour: "a known rule, outside the strategy",
  Correct: "equivalent, by no known rule",
  Buggy: "a known mistake",
  NotEq: "not equivalent",
  TooBig: "more rules at once than the stride allows",
  Unknown: "the equivalence cannot decide",
};

function explained({ diagnosis, text, rules, suspect, witness }: Diagnosis): string {
  const parts = [text ?? (rules ? `by ${rules.join(", then ")}` : MEANINGS[diagnosis])];
  if (witness) {
    const places = Object.entries(witness.at).map(([name, value]) => `${name} = ${value}`);
    const at = places.length > 0 ? `at ${places.join(", ")}: ` : "";
    parts.push(`${at}${witness.before ?? "no value"} before, ${witness.after ?? "no value"} after`);
  }
  if (suspect) parts.push(`perhaps a step and then ${suspect}`);
  return parts.join(" · ");
}

async function firsts(from: object): Promise<Step[]> {
  const { steps } = await ask("allfirsts", from);
  send({ type: "highlight", locations: steps.flatMap((step) => step.places ?? []) });
  return steps.slice(0, 200);
}

export async function nextSteps(term: string): Promise<Node[]> {
  const [start, steps] = await Promise.all([ask("ready", { term }), firsts({ term })]);
  return [
    element("ol", {}, row(["From"], start, "start"), ...steps.map((step) => row(explanation(step), step))),
    element("p", {}, steps.length > 0 ? "The first is the hint." : "The strategy offers no step here."),
  ];
}

export async function stepper(term: string): Promise<Node[]> {
  const start = await ask("ready", { term });
  const history = [{ state: start.state, line: row(["Start"], start, "start") }];
  const state = () => history.at(-1)?.state;
  const [taken, choices, status] = [element("ol", {}), element("ol", { className: "choices" }), element("div", { role: "status" })];
  const heading = element("h2", {});
  const input = element("input", { placeholder: "Or type a student's step", ariaLabel: "A student's step", spellcheck: false, required: true });
  const back = element("button", { type: "button", className: "secondary", onclick: () => act(() => void history.pop()) }, "Back");

  async function draw(): Promise<void> {
    const [steps, { ready, restarted }] = await Promise.all([firsts({ state: state() }), ask("ready", { state: state() })]);
    const choice = (step: Step) => {
      const onclick = () => act(() => void history.push({ state: step.state, line: row(explanation(step), step) }));
      return row(explanation(step, element("button", { onclick }, called(step.rule, step))), step);
    };
    taken.replaceChildren(...history.map(({ line }) => line));
    choices.replaceChildren(...steps.map(choice));
    const change = restarted ? "The strategy has changed, and starts again here. " : "";
    heading.textContent = `${change}${ready ? "Ready. " : ""}${steps.length > 0 ? "Choose a step" : "No further step"}`;
    back.disabled = history.length === 1;
  }

  let isBusy = false;
  async function act(change: () => undefined | Promise<Node | undefined>): Promise<void> {
    if (isBusy) return;
    isBusy = true;
    status.replaceChildren();
    try {
      const verdict = await change();
      await draw();
      // Only now, as a verdict invites the next click, and a busy view ignores it.
      if (verdict) status.replaceChildren(verdict);
    } catch (error) {
      status.replaceChildren(problem(error));
    }
    isBusy = false;
    if (document.activeElement !== input) (choices.querySelector("button") ?? input).focus();
  }

  /** Takes a right step, and gives the verdict on any other. */
  async function diagnose(): Promise<Node | undefined> {
    const reply = await ask("diagnose", { state: state(), submitted: input.value });
    const name = element("strong", {}, [reply.diagnosis, reply.rule ?? []].flat().join(" "));
    const why = [name, element("div", { className: "text" }, explained(reply))];
    if (!["Expected", "Detour", "Correct"].includes(reply.diagnosis)) {
      return element("ol", {}, row(why, reply.submitted, reply.diagnosis === "Similar" ? "" : "wrong"));
    }
    history.push({ state: reply.state, line: row(why, reply.submitted) });
    input.value = "";
    return undefined;
  }

  /** About the step that is typed, or else about the rules. */
  async function explain(): Promise<Node> {
    return reasons((await ask("explain", { state: state(), submitted: input.value.trim() || null })).reasons);
  }

  const whyNot = element("button", { type: "button", className: "secondary", onclick: () => act(explain) }, "Why not?");
  const form = element("form", {}, input, element("button", {}, "Diagnose"), whyNot, back);
  form.onsubmit = (event) => {
    event.preventDefault();
    void act(diagnose);
  };
  await draw();
  return [taken, heading, choices, form, status];
}
