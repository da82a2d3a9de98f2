"""A class at work: the HTTP server, and the review of its log."""

import asyncio
import contextlib
import json
import random
import re
import subprocess
import tempfile
import time

from support import STRAT, Json, call, cpu_seconds, megabytes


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
