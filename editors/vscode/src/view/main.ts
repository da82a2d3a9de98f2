// Shows one view, and keeps it true while its text is edited.

import type { Subject, ViewKind } from "../protocol";
import { derivation } from "./derivation";
import { diagram } from "./diagram";
import { element, problem, setHome, type View } from "./elements";
import { listen } from "./host";
import { review } from "./review";
import { nextSteps, stepper } from "./stepper";
import { why } from "./why";

const VIEWS: Record<ViewKind, (redraw: () => void) => View> = { derivation, steps: nextSteps, stepper, diagram, why };
const GONE = "This declaration is no longer there.";

const [heading, notice, body] = [element("h1", {}), element("div", { className: "notice" }), element("div", { className: "result" })];
document.querySelector("main")?.replaceChildren(heading, notice, body);

let shown: { view: View; subject: Subject | null; hasResult: boolean } | undefined;

/** A result is inert, and soon pale, for as long as it may be an old one. */
async function draw(): Promise<void> {
  const current = shown;
  if (!current) return;
  const { view, subject } = current;
  body.inert = true;
  try {
    if (!subject) throw new Error(GONE);
    heading.textContent = subject.exercise;
    setHome(subject.uri);
    await view.draw(subject);
    if (!current.hasResult) body.replaceChildren(...view.nodes);
    current.hasResult = true;
    body.inert = false;
    notice.replaceChildren();
  } catch (error) {
    notice.replaceChildren(problem(error), ...(current.hasResult ? [element("p", {}, "Below is the result from before.")] : []));
  }
}

listen(async (message) => {
  if (message.type === "update") {
    if (shown) shown.subject = message.subject;
    return draw();
  }
  if (message.type === "review") {
    [shown, heading.textContent, body.inert] = [undefined, "Where students stumble", false];
    setHome(message.review.uri);
    notice.replaceChildren();
    return body.replaceChildren(...review(message.review));
  }
  shown = { view: VIEWS[message.kind](() => void draw()), subject: message.subject, hasResult: false };
  notice.replaceChildren(element("p", {}, "Running…"));
  body.replaceChildren();
  await draw();
  body.querySelector<HTMLElement>(".choices button")?.focus();
});
