"""Rewriting beside Maude, and reading a step."""

import random
import re
import shutil
import subprocess

from support import HERE, WORKLOADS, Json, call, peak_memory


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


def reading() -> None:
    """How the time to read a step grows with its length, for each kind of text."""
    pieces = {"As in a file": "2 * x^2 * sin(x)", "As on paper": "2x²sinx + 1 1/2 |x|", "LaTeX": r"\frac12x^2\sin\left(x\right)"}
    for kind, piece in pieces.items():
        def seconds(count: int, piece: str = piece) -> float:
            request = {"service": "read", "exercise": "differentiate", "term": "x", "submitted": " + ".join([piece] * count)}
            return min(call("std/derivatives", [request] * 5)[1] for _ in range(3)) / 5
        short, long = seconds(2_000), seconds(20_000)
        print(f"{kind}: 2,000 summands {short * 1000:.0f} ms, 20,000 {long * 1000:.0f} ms, ratio {long / short:.1f}")
