"""usage: differential.py [PAIRS [SEED]]   Holds the equivalences of $STRAT to SymPy.

Half of the pairs are near misses. Each is asked both ways round. A false verdict fails the test, and
so does `Unknown` on more than 2%.
"""

import json
import os
import random
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import sympy as sp

from pairs import FAMILIES, Pair, Unfit
from writing import written

VERDICTS = {"Similar": True, "Correct": True, "NotEq": False, "Unknown": None}


def draw(family: Callable[[random.Random, bool], Pair], dice: random.Random, is_miss: bool) -> list[str]:
    while True:
        try:
            pair = family(dice, is_miss)
        except (Unfit, ValueError, TypeError, NotImplementedError):
            continue
        texts = [written(side) for side in pair]
        if texts[0] != texts[1] and not any(side.has(sp.I, sp.zoo, sp.nan, sp.sign) for side in pair):
            return texts


def main(count: int = 360, seed: int = 1) -> bool:
    command = [os.environ.get("STRAT", "strat"), "call", str(Path(__file__).with_name("judge.strat"))]
    dice, families, tally, times = random.Random(seed), list(FAMILIES), Counter[str](), []
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as strat:
        assert strat.stdin and strat.stdout
        for index in range(count):
            family, is_miss = families[index // 2 % len(families)], index % 2 == 1
            pair, verdicts = draw(family, dice, is_miss), set()
            for term, submitted in [pair, pair[::-1]]:
                request = {"service": "diagnose", "exercise": FAMILIES[family], "term": term, "submitted": submitted}
                start = time.perf_counter()
                print(json.dumps(request), file=strat.stdin, flush=True)
                reply = json.loads(strat.stdout.readline())
                times.append(time.perf_counter() - start)
                verdicts.add(VERDICTS.get(reply.get("diagnosis"), str(reply)))
            outcome = "right" if verdicts == {not is_miss} else "unknown" if verdicts == {None} else "false"
            tally[outcome] += 1
            if outcome != "right":
                print(f"{outcome}, {family.__name__}: {pair[0]}  against  {pair[1]}: {verdicts}", flush=True)
        strat.stdin.close()
    times.sort()
    median, slowest = times[len(times) // 2] * 1000, times[-1] * 1000
    print(f"{count} pairs: {dict(tally)}; a reply takes {median:.2f} ms (median), at most {slowest:.0f} ms")
    return tally["false"] > 0 or tally["unknown"] > 0.02 * count


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
