"""Real work beside another build of Strat, which $BASELINE names."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

from editor import blocks
from support import STRAT, Json, call

EXERCISES = {"equations": ["linear", "inequality", "quadratic"], "derivatives": ["differentiate"], "powers": ["simplify"], "polynomials": ["expand"]}
TESTED = "logic fractions powers polynomials equations derivatives matrices higher rationals exponents systems radicals proofs sets lambda".split()
LINKS = ["A <*> NEXT", "NEXT <*> A", "B <|> A <*> NEXT", "label l (try(B)) <*> A <*> NEXT"]


def lesson(module: str, program: str) -> list[Json]:
    """At each line of the solutions to generated problems: a hint, the next line, and the answer at once."""
    difficulties = ["easy", "medium", "difficult"]
    asked = [{"exercise": name, "difficulty": difficulties[seed % 3], "seed": seed} for name in EXERCISES[module] for seed in range(150)]
    problems = call(module := f"std/{module}", ({**each, "service": "generate"} for each in asked), program)[0]
    starts = [{"exercise": each["exercise"], "term": problem["term"]} for each, problem in zip(asked, problems)]
    requests = []
    for start, solution in zip(starts, call(module, ({**each, "service": "derivation"} for each in starts), program)[0]):
        lines = [start["term"], *(step["term"] for step in solution["steps"])]
        for term, after in zip(lines, lines[1:]):
            questions = [{"service": "onefirst"}, *({"service": "diagnose", "submitted": step} for step in [after, lines[-1]])]
            requests += [{**start, "term": term, **question} for question in questions]
    return requests


def checking(program: str, text: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        file, times = Path(folder) / "large.strat", []
        file.write_text(text)
        for _ in range(5):
            start = time.perf_counter()
            subprocess.run([program, "check", file], capture_output=True, check=True)
            times.append(time.perf_counter() - start)
    return min(times)


def testing(program: str) -> float:
    before = os.times().children_user
    subprocess.run([program, "test", *(f"std/{module}" for module in TESTED)], capture_output=True, check=True)
    return os.times().children_user - before


def chain(link: str, length: int) -> str:
    links = (f"strategy s{index} = {link.replace('NEXT', f's{index - 1}')}\n" for index in range(1, length))
    return "rule A: a + 0 => a\nrule B: a * 1 => a\nstrategy s0 = A\n" + "".join(links)


def authoring() -> None:
    for link in LINKS:
        short, long = (checking(STRAT, chain(link, length)) for length in [200, 2000])
        print(f"a chain of 2,000 times `{link}`: {long * 1000:.0f} ms, {long / short:.1f} times one of 200")
    if not (baseline := os.environ.get("BASELINE")):
        return
    ours, theirs = (checking(program, blocks(50000)) for program in [STRAT, baseline])
    print(f"checking 50,000 lines: {ours:.2f} s, {theirs / ours:.1f} times as fast as the baseline")
    ours, theirs = (testing(program) for program in [STRAT, baseline])
    print(f"testing {len(TESTED)} modules: {ours:.0f} s of CPU, {theirs / ours:.2f} times as fast as the baseline")
    lessons = {f"std/{module}": lesson(module, baseline) for module in EXERCISES}

    def tutoring(program: str) -> list[float]:
        best = [min(call(module, requests, program)[1:] for _ in range(5)) for module, requests in lessons.items()]
        return [sum(column) for column in zip(*best)]

    (wall, cpu), (their_wall, their_cpu) = tutoring(STRAT), tutoring(baseline)
    count = sum(map(len, lessons.values()))
    print(f"{count} hints and diagnoses: {wall:.2f} s, {their_wall / wall:.1f} times as fast as the baseline; "
          f"{cpu / count * 1000:.2f} ms of CPU each, {their_cpu / cpu:.1f} times as fast")
