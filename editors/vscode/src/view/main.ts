import type { Subject, ViewKind } from "../protocol";
import { derivation } from "./derivation";
import { element, problem } from "./elements";
import { ask, listen } from "./host";
import { nextSteps, stepper } from "./stepper";
import { why } from "./why";

let repaint: (() => Promise<void>) | undefined;

/** As an image, the picture can run no script and needs no exception to the policy. */
async function diagram(name: string): Promise<Node[]> {
  const image = element("img", { alt: `A railroad diagram of ${name}` });
  repaint = async () => {
    const dark = !/\bvscode-(high-contrast-)?light\b/.test(document.body.className);
    image.src = `data:image/svg+xml,${encodeURIComponent((await ask("diagram", { dark })).svg)}`;
  };
  await repaint();
  return [image];
}

function contents(kind: ViewKind, { exercise, term }: Subject): Promise<Node[]> {
  return kind === "diagram" ? diagram(exercise) : { derivation, steps: nextSteps, stepper, why }[kind](term ?? "");
}

new MutationObserver(() => void repaint?.()).observe(document.body, { attributeFilter: ["class"] });

listen(async ({ kind, subject }) => {
  const main = document.querySelector("main");
  const heading = element("h1", {}, subject.exercise);
  repaint = undefined;
  main?.replaceChildren(heading, element("p", {}, "Running…"));
  main?.replaceChildren(heading, ...(await contents(kind, subject).catch((error) => [problem(error)])));
  if (kind === "stepper") main?.querySelector<HTMLElement>(".choices button")?.focus();
});
