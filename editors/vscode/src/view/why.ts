// Why a rule does not fire.

import type { Reason } from "../protocol";
import { element, place, plainView, prose, type View } from "./elements";
import { ask } from "./host";

/** A reason with more than this many below it starts folded. */
const MOST_OPEN = 4;

/** As lists within lists, by their levels. */
export function reasons(all: Reason[]): HTMLElement {
  const root = element("ul", { className: "reasons" });
  const open: HTMLElement[] = [root];
  for (const { message, level, source } of all) {
    const details = element("ul", {});
    open.length = Math.min(open.length, level + 1);
    open.at(-1)?.append(element("li", {}, ...prose(message), " ", place(source), details));
    open.push(details);
  }
  for (const item of Array.from(root.children).slice(1)) {
    const details = item.lastElementChild;
    if (!details || details.childElementCount <= MOST_OPEN) continue;
    details.remove();
    item.replaceChildren(element("details", {}, element("summary", {}, ...Array.from(item.childNodes)), details));
  }
  return root;
}

/** An attempt has no term. */
export function why(): View {
  return plainView(async ({ term }) => {
    const reply = await ask("why", { term: term || null });
    return [element("h2", {}, term ? "Why the derivation ends" : "Why each step gets its diagnosis"), reasons(reply.reasons)];
  });
}
