// The view's line to the extension.

import type { Failure, FromView, Replies, ToView } from "../protocol";

const vscode = acquireVsCodeApi();
const waiting = new Map<number, (reply: Replies[keyof Replies] | Failure) => void>();
let lastId = 0;

export function send(message: FromView): void {
  vscode.postMessage(message);
}

/** Never settles if the text is edited, or another subject is shown, in the meantime. */
export function ask<S extends keyof Replies>(service: S, fields: object): Promise<Replies[S]> {
  return new Promise((resolve, reject) => {
    waiting.set(++lastId, (reply) => ("error" in reply ? reject(new Error(reply.error.message)) : resolve(reply as Replies[S])));
    send({ type: "ask", id: lastId, service, fields: { latex: true, ...fields } });
  });
}

export function listen(show: (message: Exclude<ToView, { type: "reply" }>) => void): void {
  window.addEventListener("message", ({ data }: MessageEvent<ToView>) => {
    if (data.type === "reply") {
      waiting.get(data.id)?.(data.reply);
      waiting.delete(data.id);
    } else if (["show", "update", "review"].includes(data.type)) {
      waiting.clear();
      show(data);
    }
  });
  send({ type: "ready" });
}
