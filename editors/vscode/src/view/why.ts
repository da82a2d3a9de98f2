// Why a rule does not fire.

import type { Reason } from "../protocol";
import { element, place, prose } from "./elements";
import { ask } from "./host";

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
  return root;
}

/** An attempt has no term. */
export async function why(term: string): Promise<Node[]> {
  const reply = await ask("why", { term: term || null });
  return [element("h2", {}, term ? "Why the derivation ends" : "Why each step gets its diagnosis"), reasons(reply.reasons)];
}
