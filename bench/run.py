#!/usr/bin/env python3
"""usage: run.py [engine] [reading] [editor] [memory] [serve] [review]   Builds Strat and measures it; by default, all.

It needs Linux, and `maude` on the PATH for the comparisons. Every server is on this machine.
"""

import asyncio
import contextlib
import json
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
STRAT = str(Path(os.environ.get("CARGO_TARGET_DIR", HERE.parent / "target")) / "release/strat")
WORKLOADS = str(HERE / "workloads.strat")
Json = dict[str, Any]


def megabytes(pid: int, field: str = "VmRSS") -> float:
    return int(Path(f"/proc/{pid}/status").read_text().split(f"{field}:")[1].split()[0]) / 1024


def cpu_seconds(pid: int) -> float:
    return sum(map(int, Path(f"/proc/{pid}/stat").read_text().split()[13:15])) / os.sysconf("SC_CLK_TCK")


def call(file: str, requests: Iterable[Json]) -> tuple[list[Json], float, float]:
    """The replies of one whole `strat call` process, its seconds, and its seconds of CPU."""
    with tempfile.TemporaryFile("w+") as lines:
        lines.writelines(json.dumps(request) + "\n" for request in requests)
        lines.seek(0)
        start, before = time.perf_counter(), sum(os.times()[2:4])
        output = subprocess.run([STRAT, "call", file], stdin=lines, stdout=subprocess.PIPE, check=True).stdout
        seconds, cpu = time.perf_counter() - start, sum(os.times()[2:4]) - before
    replies = [json.loads(line) for line in output.splitlines()]
    assert not any("error" in reply for reply in replies), output[:200]
    return replies, seconds, cpu


def peak_memory(batches: Iterable[list[Json]]) -> list[float]:
    """The peak memory of one `strat call` after each batch, which must fit in a pipe's buffer or be one line."""
    peaks = []
    with subprocess.Popen([STRAT, "call", WORKLOADS], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        for batch in batches:
            process.stdin.write("".join(json.dumps(request) + "\n" for request in batch).encode())
            process.stdin.flush()
            assert all(b"count" in process.stdout.readline() for _ in batch)
            peaks.append(megabytes(process.pid, "VmHWM"))
    return peaks


def product(factors: int, is_deep: bool, times: str, power: str) -> str:
    """Balanced with factors like `(a^3)^2`, or nested to the left with factors like `a^3`."""
    dice = random.Random(1)
    terms = [power.format("a", dice.randint(2, 9)) for _ in range(factors)]
    if is_deep:
        before, between, after = times.split("{}")
        return before * (factors - 1) + terms[0] + "".join(between + term + after for term in terms[1:])

    def balanced(part: list[str]) -> str:
        half = len(part) // 2
        return times.format(balanced(part[:half]), balanced(part[half:])) if half else part[0]

    return balanced([power.format(f"({term})", dice.randint(2, 3)) for term in terms])


def maude_seconds(verb: str, factors: int, is_deep: bool) -> float:
    term = product(factors, is_deep, "mul({}, {})", "pow({}, {})")
    script = f"{(HERE / 'powers.maude').read_text()}{verb} {term} using (AddExp | MulExp | DistExp) ! .\nquit\n"
    output = subprocess.run(["maude", "-no-banner"], input=script, capture_output=True, text=True, check=True).stdout
    return int(re.findall(r"(\d+)ms real", output)[-1]) / 1000


def formula(dice: random.Random, connectives: int) -> str:
    if connectives == 0:
        return dice.choice("pqrs")
    left = dice.randrange(connectives)
    parts = formula(dice, left), dice.choice(["&&", "||", "->"]), formula(dice, connectives - 1 - left)
    return dice.choice(["", "~"]) + "({} {} {})".format(*parts)


def engine() -> None:
    def request(service: str, strategy: str, factors: int, is_deep: bool = False) -> list[Json]:
        return [{"service": service, "exercise": strategy, "term": product(factors, is_deep, "({} * {})", "{}^{}")}]

    def best(requests: list[Json]) -> float:
        return min(call(WORKLOADS, requests)[1] for _ in range(5))

    maude = float("nan")
    for name, service, strategy, verb, factors, is_deep in [
        ("2,000 factors, balanced", "stepsremaining", "inOrder", "dsrewrite [1]", 2000, False),
        ("2,000 factors, nested", "stepsremaining", "inOrder", "dsrewrite [1]", 2000, True),
        ("finals on 13 factors", "finals", "anyOrder", "srewrite", 13, False),
    ]:
        ours, by_hand = (best(request(service, strategy + suffix, factors, is_deep)) for suffix in ["", "ByHand"])
        maude = maude_seconds(verb, factors, is_deep) if shutil.which("maude") else maude
        print(f"{name}: {ours:.3f} s, by hand {by_hand:.3f} s, Maude {maude:.3f} s, ratio {maude / ours:.1f}")
    dice = random.Random(1)
    dnf = best([{"service": "stepsremaining", "exercise": "dnf", "term": formula(dice, dice.randint(2, 5))} for _ in range(2000)])
    print(f"2,000 DNF derivations: {dnf:.3f} s, 1/{maude / dnf:.0f} of Maude's finals")
    small, large = (request("stepsremaining", "inOrder", factors) for factors in [2000, 20000])
    memory = peak_memory([large])[0] / peak_memory([small])[0]
    print(f"ten times the factors: {best(large) / best(small):.1f} times the time, {memory:.1f} times the memory")


class Editor:
    """A language server with a file of blocks of ten lines, of which the middle one is edited."""

    URI = "untitled:large"

    def __init__(self, lines: int) -> None:
        self.process = subprocess.Popen([STRAT, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.version, self.middle = 1, lines // 20
        self.ask("initialize", {"capabilities": {}, "initializationOptions": {"views": True}})
        block = (
            "rule Sum#: a^x * a^y => a^{x + y}\nrule Times#: (a^x)^y => a^{x * y} if y < #\nrule Drop#: a^1 => a\n"
            "strategy step# =\n  Sum# <*> try(Drop#) <|> Times#\nstrategy whole# = label main# (repeat(bottomUp(step#)))\n"
            "  <*> label tidy# (many(somewhere(Drop#)))\nexercise task#\n  strategy: whole#\n\n"
        )
        text = "".join(block.replace("#", str(number)) for number in range(lines // 10))
        start = time.perf_counter()
        self.send("textDocument/didOpen", {"textDocument": {"uri": self.URI, "languageId": "strat", "version": 1, "text": text}})
        assert self.receive()["params"]["diagnostics"] == []
        self.opening = time.perf_counter() - start

    def send(self, method: str, params: Json, **more: int) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()

    def receive(self) -> Json:
        length = int(self.process.stdout.readline().split()[1])
        return json.loads(self.process.stdout.read(length + 2))

    def ask(self, method: str, params: Json) -> Json:
        self.send(method, params, id=1)
        return self.receive()["result"]

    def keystroke(self) -> float:
        """The seconds to the diagnostics of an edit that makes or mends a left recursion."""
        self.version += 1
        call_itself, breaks = f"step{self.middle} <*> ", self.version % 2 == 0
        ends = [{"line": 10 * self.middle + 4, "character": column} for column in [2, 2 if breaks else 2 + len(call_itself)]]
        change = {"range": {"start": ends[0], "end": ends[1]}, "text": call_itself if breaks else ""}
        start = time.perf_counter()
        self.send("textDocument/didChange", {"textDocument": {"uri": self.URI, "version": self.version}, "contentChanges": [change]})
        assert bool(self.receive()["params"]["diagnostics"]) == breaks
        return time.perf_counter() - start

    def close(self) -> None:
        self.process.stdin.close()
        self.process.wait()


def reading() -> None:
    """How the time to read a step grows with its length, for each kind of text."""
    pieces = {"As in a file": "2 * x^2 * sin(x)", "As on paper": "2x²sinx + 1 1/2 |x|", "LaTeX": r"\frac12x^2\sin\left(x\right)"}
    for kind, piece in pieces.items():
        def seconds(count: int, piece: str = piece) -> float:
            request = {"service": "read", "exercise": "differentiate", "term": "x", "submitted": " + ".join([piece] * count)}
            return min(call("std/derivatives", [request] * 5)[1] for _ in range(3)) / 5
        short, long = seconds(2_000), seconds(20_000)
        print(f"{kind}: 2,000 summands {short * 1000:.0f} ms, 20,000 {long * 1000:.0f} ms, ratio {long / short:.1f}")


def editor() -> None:
    for lines in [5000, 50000]:
        server = Editor(lines)
        keystroke = statistics.median(server.keystroke() for _ in range(200))
        print(f"{lines} lines: open {server.opening * 1000:.0f} ms, keystroke {keystroke * 1000:.2f} ms")
        server.close()


def memory() -> None:
    server, sizes = Editor(50000), []
    for number in range(10000):
        server.keystroke()
        argument = {"uri": server.URI, "exercise": "task9", "term": f"(a^{number} * a^4)^2"}
        assert server.ask("workspace/executeCommand", {"command": "strat.runDerivation", "arguments": [argument]})["steps"]
        sizes.append(megabytes(server.process.pid))
    print(f"50,000 lines: {sizes[999]:.1f} MB after 1,000 edits and lens runs, {sizes[-1]:.1f} MB after 10,000, "
          f"peak {megabytes(server.process.pid, 'VmHWM'):.1f} MB")
    server.close()
    request = {"service": "stepsremaining", "exercise": "inOrder"}
    peaks = peak_memory([{**request, "term": f"(v{n}^{n} * v{n}^2)^3"} for n in range(start, start + 400)] for start in range(0, 10**6, 400))
    print(f"strat call: {peaks[24]:.1f} MB after 10,000 different requests, {peaks[-1]:.1f} MB after a million")


def diagnoses() -> list[tuple[str, list[Json]]]:
    """For each module, right and wrong steps on generated terms."""
    groups = []
    for module, exercise in [("equations", "linear"), ("equations", "quadratic"), ("logic", "dnf"), ("powers", "simplify"), ("fractions", "add")]:
        file, common = f"std/{module}", {"exercise": exercise}
        starts = call(file, ({**common, "service": "generate", "seed": seed} for seed in range(400)))[0]
        hints = call(file, ({**common, "service": "onefirst", "state": start["state"]} for start in starts))[0]
        steps = [hints[index if index % 4 else index - 1]["step"]["term"] for index in range(len(hints))]
        groups.append((file, [{**common, "service": "diagnose", "state": start["state"], "submitted": step} for start, step in zip(starts, steps)] * 4))
    return groups


async def load(port: int, requests: list[Json]) -> None:
    async def connection(share: list[Json]) -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        for body in (json.dumps(request).encode() for request in share):
            writer.write(b"POST /v1/diagnose HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%b" % (len(body), body))
            head = await reader.readuntil(b"\r\n\r\n")
            assert head.startswith(b"HTTP/1.1 200"), head
            await reader.readexactly(int(head.split(b"content-length:")[1].split()[0]))
        writer.close()

    await asyncio.wait_for(asyncio.gather(*(connection(requests[first::64]) for first in range(64))), 120)


def serve() -> None:
    groups, rounds = diagnoses(), 15
    requests = [request for _, group in groups for request in group]
    random.Random(1).shuffle(requests)
    with subprocess.Popen([STRAT, "serve", "std", "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            port, sizes, direct = int(server.stdout.readline().split(":")[-1].strip("/\n")), [], 0.0
            idle = cpu_seconds(server.pid)
            for _ in range(rounds):
                direct += sum(call(file, group)[2] for file, group in groups)
                asyncio.run(load(port, requests))
                sizes.append(f"{megabytes(server.pid):.0f}")
            served, total = cpu_seconds(server.pid) - idle, rounds * len(requests)
        finally:
            server.terminate()
    print(f"{total} diagnoses, no errors: {total / served:.0f} a CPU second over HTTP, {total / direct:.0f} by strat call, "
          f"{direct / served:.0%}; MB after each fifth: {', '.join(sizes[2::3])}")


def review() -> None:
    """Logs of 100,000 steps on linear equations, a quarter of them wrong, with few and with many repeats."""
    common, dice = {"exercise": "linear"}, random.Random(0)
    starts = call("std/equations", ({**common, "service": "generate", "seed": seed, "difficulty": dice.choice(["easy", "medium", "difficult"])} for seed in range(60_000)))[0]
    steps = set()
    for reply in call("std/equations", ({**common, "service": "derivation", "term": start["term"]} for start in starts))[0]:
        lines = [reply["start"]["term"], *(step["term"] for step in reply["steps"])]
        steps.update(zip(lines, lines[1:]))

    def logged(term: str, submitted: str) -> str:
        if dice.random() < 0.25:
            submitted = re.sub(r"\d+", lambda number: str(int(number[0]) + dice.randint(1, 5)), submitted, count=1)
        return json.dumps({**common, "service": "diagnose", "term": term, "submitted": submitted}) + "\n"

    different = [logged(*step) for step in dice.sample(sorted(steps), 100_000)]
    for count in [5000, 100_000]:
        with tempfile.NamedTemporaryFile("w") as log:
            log.writelines(different[index % count] for index in range(100_000))
            log.flush()
            began = time.perf_counter()
            process = subprocess.Popen([STRAT, "review", "std/equations", log.name], stdout=subprocess.DEVNULL)
            peak = 0.0
            while process.poll() is None:
                with contextlib.suppress(IndexError):  # A process that has ended has no memory.
                    peak = megabytes(process.pid, "VmHWM")
                time.sleep(0.05)
            assert process.returncode == 0
            print(f"100,000 lines, {count} different: {time.perf_counter() - began:.1f} s, {peak:.0f} MB")


if __name__ == "__main__":
    parts = {part.__name__: part for part in [engine, reading, editor, memory, serve, review]}
    if not set(sys.argv[1:]) <= parts.keys():
        sys.exit(__doc__)
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=HERE.parent, check=True)
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
