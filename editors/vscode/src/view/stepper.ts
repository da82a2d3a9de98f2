// Playing the student.

import type { Diagnosis, Point, Step } from "../protocol";
import { called, element, explanation, plainView, problem, row, type View } from "./elements";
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
  Forbidden: "by a rule that this exercise forbids",
  WrongRule: "not by the rule that was claimed",
  Unknown: "the equivalence cannot decide",
};

const isAccepted = ({ diagnosis }: Diagnosis): boolean => ["Similar", "Expected", "Detour", "Correct"].includes(diagnosis);

function explained(reply: Diagnosis): string {
  const { diagnosis, text, rules, suspect, witness, note, slip, term, submitted } = reply;
  const parts = [note ? "side work" : (text ?? (rules ? `by ${rules.join(", then ")}` : MEANINGS[diagnosis]))];
  if (isAccepted(reply) && !note && diagnosis !== "Similar" && term !== submitted.term) parts.push(`the line is ${term}`);
  if (slip) parts.push(`a slip in a ${slip.kind}: ${slip.mended} is right`);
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

export function nextSteps(): View {
  return plainView(async ({ term }) => {
    const [start, steps] = await Promise.all([ask("ready", { term }), firsts({ term })]);
    return [
      element("ol", {}, row(["From"], start, "start"), ...steps.map((step) => row(explanation(step), step))),
      element("p", {}, steps.length > 0 ? "The first is the hint." : "The strategy offers no step here."),
    ];
  });
}

/** A step that was chosen, or one that was typed. */
type Move = Step | string;

interface Line {
  state: string;
  row: HTMLElement;
}

const chosenLine = (step: Step): Line => ({ state: step.state, row: row(explanation(step), step) });

function typedLine(reply: Diagnosis): Line {
  const name = element("strong", {}, [reply.diagnosis, reply.rule ?? []].flat().join(" "));
  const why = [name, element("div", { className: "text" }, explained(reply))];
  return { state: reply.state, row: row(why, reply.submitted, isAccepted(reply) ? "" : "wrong") };
}

/** The lines that the moves give by today's text, and what became of the first that gives none. */
async function replay(start: Point, moves: Move[]): Promise<[Line[], Node?]> {
  const lines = [{ state: start.state, row: row(["Start"], start, "start") }];
  for (const move of moves) {
    const state = lines.at(-1)?.state;
    if (typeof move === "string") {
      const reply = await ask("diagnose", { state, submitted: move }).catch(problem);
      if (reply instanceof Node) return [lines, reply];
      if (!isAccepted(reply)) return [lines, element("ol", {}, typedLine(reply).row)];
      lines.push(typedLine(reply));
      continue;
    }
    const { steps } = await ask("allfirsts", { state });
    const alike = steps.filter(({ rule, location }) => rule === move.rule && location.join() === move.location.join());
    const step = alike.find(({ term }) => term === move.term) ?? alike[0];
    if (!step) return [lines, problem(`\`${move.rule}\` is no longer offered here.`)];
    lines.push(chosenLine(step));
  }
  return [lines];
}

export function stepper(): View {
  // A move that an edit has ruled out stays until the next one, as the edit may be half done.
  const moves: Move[] = [];
  let [lines, isBusy]: [Line[], boolean] = [[], false];
  const state = () => lines.at(-1)?.state;
  const [taken, choices, status] = [element("ol", {}), element("ol", { className: "choices" }), element("div", { role: "status" })];
  const heading = element("h2", {});
  const input = element("input", { placeholder: "Or type a student's step", ariaLabel: "A student's step", spellcheck: false, required: true });
  const back = element("button", { type: "button", className: "secondary", onclick: () => act(retreat) }, "Back");

  function advance(move: Move, line: Line): undefined {
    moves.splice(lines.length - 1, Infinity, move);
    lines.push(line);
  }

  function retreat(): undefined {
    lines.pop();
    moves.length = lines.length - 1;
  }

  async function offer(now: Line[]): Promise<void> {
    const from = { state: now.at(-1)?.state };
    const [steps, { ready }] = await Promise.all([firsts(from), ask("ready", from)]);
    const choice = (step: Step) => {
      const onclick = () => act(() => advance(step, chosenLine(step)));
      return row(explanation(step, element("button", { onclick }, called(step.rule, step))), step);
    };
    lines = now;
    taken.replaceChildren(...lines.map((line) => line.row));
    choices.replaceChildren(...steps.map(choice));
    heading.textContent = `${ready ? "Ready. " : ""}${steps.length > 0 ? "Choose a step" : "No further step"}`;
    back.disabled = lines.length === 1;
  }

  async function act(change: () => undefined | Promise<Node | undefined>): Promise<void> {
    if (isBusy) return;
    isBusy = true;
    status.replaceChildren();
    try {
      const verdict = await change();
      await offer(lines);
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
    const submitted = input.value;
    const reply = await ask("diagnose", { state: state(), submitted });
    if (!isAccepted(reply)) return element("ol", {}, typedLine(reply).row);
    input.value = "";
    return advance(submitted, typedLine(reply));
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
  return {
    nodes: [taken, heading, choices, form, status],
    async draw({ term }) {
      // What was being asked is never answered now.
      isBusy = false;
      const [now, objection] = await replay(await ask("ready", { term }), moves);
      await offer(now);
      status.replaceChildren(...(objection ? [objection] : []));
    },
  };
}
