// The runtime of an export, held to the native program.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { gunzipSync } from "node:zlib";

import { exported, scratch, strat } from "./support.js";

const folder = scratch();

/** The exercises of an export, and a function that answers from its runtime. */
function load(name, source) {
  exported(join(folder, name), source);
  const given = {};
  for (const script of ["exercises.js", "runtime.js"]) runInNewContext(readFileSync(join(folder, name, script), "utf8"), given);
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(gunzipSync(Buffer.from(given.stratRuntime, "base64"))));
  const buffer = (length) => {
    const start = exports.strat_buffer(length);
    return Buffer.from(exports.memory.buffer, start, length);
  };
  const exchange = (call, text) => {
    buffer(Buffer.byteLength(text)).write(text);
    return buffer(call()).toString();
  };
  assert.equal(exchange(exports.strat_open, given.stratExercises.bundle), "");
  return { exercises: given.stratExercises.exercises, answer: (request) => JSON.parse(exchange(exports.strat_answer, JSON.stringify(request))) };
}

test("it gives the native replies on every exercise of the library", (context) => {
  const { exercises, answer } = load("std", "std");
  let count = 0;
  for (const module of new Set(exercises.map((each) => each.module))) {
    const [requests, replies] = [[], []];
    for (const { name } of exercises.filter((each) => each.module === module)) {
      const ask = (service, fields) => {
        requests.push({ service, exercise: name, module, mathml: true, ...fields });
        replies.push(answer(requests.at(-1)));
        return replies.at(-1);
      };
      ask("signs");
      for (const [seed, difficulty] of ["easy", "medium", "difficult", "difficult"].entries()) {
        let { state } = ask("generate", { seed: 4e9 + seed, difficulty });
        const { steps, term: end } = ask("derivation", { state, language: "nl" });
        for (const { term } of steps.slice(0, 4)) {
          ask("onefirst", { state, language: "de" });
          for (const submitted of [end, term.replace(/\d/, "7"), term.replace(/[+∪]|\|\|/, "-"), `${term} +`]) ask("diagnose", { state, submitted });
          ({ state } = ask("diagnose", { state, submitted: term }));
        }
      }
    }
    const native = execFileSync(strat, ["call", module], { input: requests.map((request) => `${JSON.stringify(request)}\n`).join(""), maxBuffer: 1 << 28 });
    for (const [index, line] of native.toString().trim().split("\n").entries()) assert.deepEqual(replies[index], JSON.parse(line), JSON.stringify(requests[index]));
    count += requests.length;
  }
  assert.ok(count > 2000);
  context.diagnostic(`${count} replies`);
});

test("a runaway recursion and a deep term meet a limit before the end of the stack", () => {
  const file = join(folder, "deep.strat");
  writeFileSync(file, "fn down(n) = [down({n + 1})]\nrule R: n => down(n)\nexercise e\n  strategy: R\n  equivalence: sameValue\n");
  const { answer } = load("deep", file);
  assert.match(answer({ service: "onefirst", exercise: "e", term: "1" }).error.message, /limit of 400/);
  assert.match(answer({ service: "ready", exercise: "e", term: `${"-(".repeat(9000)}1${")".repeat(9000)}` }).error.message, /limit of 100/);
  assert.equal(answer({ service: "read", exercise: "e", submitted: "2x" }).submitted.term, "2 * x");
});
