"""usage: paper.py [STEPS [SEED]]   Holds the library's reading of written solutions to SymPy.

The steps are parts of systems, side work, chains and intervals. Half of them are near misses, and SymPy
says which are right. A false verdict fails the test, and so do `Unknown` and refusals on more than 2%.
"""

import json
import os
import random
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import sympy as sp
from writing import written

x, y, z, u = sp.symbols("x y z u", real=True)
ACCEPTED = {"Similar", "Expected", "Detour", "Correct"}


@dataclass
class Step:
    module: str
    exercise: str
    problem: str
    text: str
    is_right: bool
    # Right lines that come first.
    before: tuple[str, ...] = ()
    may_finish: bool = True


class Draw(random.Random):
    is_miss = False

    def nonzero(self, most: int = 6) -> sp.Integer:
        return sp.Integer(self.choice([-1, 1]) * self.randint(1, most))

    def slipped(self, values: list[Any]) -> list[Any]:
        """For a near miss, with one of them changed."""
        index = self.randrange(len(values)) if self.is_miss else None
        return [self.choice([-it, it + 1, it - 1, 2 * it]) if at == index else it for at, it in enumerate(values)]


def equation(left: Any, right: Any) -> str:
    return f"{written(sp.S(left))} = {written(sp.S(right))}"


def system(dice: Draw) -> tuple[str, list[sp.Expr], dict[sp.Symbol, sp.Expr]]:
    unknowns = dice.choice([[x, y], [x, y], [x, y, z]])
    while True:
        point = {v: dice.nonzero() for v in unknowns}
        rows = [sum(dice.nonzero(4) * v for v in unknowns) for _ in unknowns]
        if sp.Matrix(rows).jacobian(unknowns).det() != 0:
            return "; ".join(equation(row, row.subs(point)) for row in rows), rows, point


def part_of_system(dice: Draw) -> Step:
    problem, rows, point = system(dice)
    left = dice.choice([dice.choice(list(point)), sum(dice.nonzero(3) * row for row in rows)]) or x
    weight, right = dice.slipped([left.coeff(x), left.subs(point)])
    left = left.subs(x, 0) + weight * x
    exercise, is_right = dice.choice(["elimination", "substitution"]), left.subs(point) == right and left != 0
    return Step("systems", exercise, problem, equation(left, right), is_right, may_finish=False)


def point_of_system(dice: Draw) -> Step:
    problem, _, point = system(dice)
    values = list(point.values())
    given = values[::-1] if dice.is_miss and dice.random() < 0.3 else dice.slipped(values)
    form = dice.choice(["({})", "L = {{({})}}", f"({', '.join(map(str, point))}) = ({{}})"])
    return Step("systems", "elimination", problem, form.format(", ".join(map(str, given))), given == values)


def discriminant(dice: Draw) -> Step:
    a, b, c = dice.nonzero(), dice.nonzero(9), dice.nonzero(9)
    polynomial = a * x**2 + b * x + c
    truth = [*sp.Poly(polynomial, x).all_coeffs(), sp.discriminant(polynomial, x), b**2, -4 * a * c]
    text, used = dice.choice([
        ("a = {0}, b = {1}, c = {2}", [0, 1, 2]),
        ("D = {0}", [3]),
        ("b^2 - 4ac = {0}", [3]),
        ("D = b^2 - 4ac = {0} + ({1}) = {2}", [4, 5, 3]),
    ])
    values = [truth[index] for index in used]
    given = dice.slipped(values)
    return Step("equations", "quadratic", equation(polynomial, 0), text.format(*given), given == values, may_finish=False)


def substituted(dice: Draw) -> Step:
    power, roots = dice.choice([2, 3]), [dice.nonzero(9), dice.nonzero(9)]
    polynomial = sp.expand((x**power - roots[0]) * (x**power - roots[1]))
    first, second = dice.slipped(roots)
    line = (u - first) * (u - second)
    text = dice.choice([equation(sp.expand(line), 0), f"u = {first} or u = {second}", f"u = {first}, {second}"])
    is_right = set(sp.real_roots(line.subs(u, x**power))) == set(sp.real_roots(polynomial))
    return Step("higher", "polynomialEquation", equation(polynomial, 0), text, is_right, (f"u = x^{power}",))


def condition(dice: Draw) -> Step:
    pole, top, value = dice.nonzero(9), dice.nonzero(9), dice.nonzero()
    given_pole, given_top = dice.slipped([pole, top])
    form = dice.choice(["{}, x ≠ {}", "{} (x ≠ {})", "{} where x != {}"])
    text = form.format(f"{given_top} = {value}({written(x - pole)})", given_pole)
    is_right = given_pole in sp.singularities(top / (x - pole), x) and given_top == top
    return Step("rationals", "rationalEquation", f"{top}/({written(x - pole)}) = {value}", text, is_right)


def chain(dice: Draw) -> Step:
    a, b, c = dice.nonzero(), dice.nonzero(9), dice.nonzero(20)
    given = dice.slipped([c, b, c - b, (c - b) / a])
    links = [(given[0] - given[1]) / a, given[2] / a, given[3]]
    text = f"x = ({given[0]} - ({given[1]}))/({a}) = {given[2]}/({a}) = {given[3]}"
    return Step("equations", "linear", equation(a * x + b, c), text, set(links) == set(sp.solve(a * x + b - c, x)))


def set_of_solutions(dice: Draw) -> Step:
    polynomial = sp.expand((x - dice.nonzero()) * (dice.randint(1, 3) * x - dice.nonzero()))
    roots = sp.solve(polynomial, x)
    given = roots[1:] if dice.is_miss and len(roots) > 1 and dice.random() < 0.3 else dice.slipped(roots)
    form, sign = dice.choice([("{{{}}}", ", "), ("x ∈ {{{}}}", "; "), ("x = {}", " or "), ("{}", ", ")])
    text = form.format(sign.join(map(str, given)))
    return Step("equations", "quadratic", equation(polynomial, 0), text, set(given) == set(roots))


def interval(dice: Draw) -> Step:
    degree = dice.randint(1, 3)
    polynomial = sp.expand(dice.nonzero(2) * sp.prod(x - zero for zero in dice.sample(range(-6, 7), degree)))
    inequality = dice.choice([sp.Lt, sp.Le, sp.Gt, sp.Ge])(polynomial, 0)
    solutions = sp.solveset(inequality, x, sp.S.Reals)
    pieces = [list(piece.args) for piece in (solutions.args if isinstance(solutions, sp.Union) else [solutions])]
    if dice.is_miss:
        piece = dice.choice(pieces)
        end = dice.choice([end for end in (0, 1) if piece[end].is_finite])
        piece[end], piece[end + 2] = dice.choice([(piece[end] + dice.nonzero(1), piece[end + 2]), (piece[end], ~piece[end + 2])])
    text = " ∪ ".join(f"{'(' if left else '['}{low}, {high}{')' if right else ']'}" for low, high, left, right in pieces)
    is_right = sp.Union(*(sp.Interval(*piece) for piece in pieces)) == solutions
    module, exercise = ("equations", "inequality") if degree == 1 else ("higher", "polynomialInequality")
    return Step(module, exercise, written(inequality), text.replace("oo", dice.choice(["∞", "inf"])), is_right)


FAMILIES: list[Callable[[Draw], Step]] = [
    part_of_system, point_of_system, discriminant, substituted, condition, chain, set_of_solutions, interval,
]


def judged(strat: "subprocess.Popen[str]", step: Step) -> str:
    assert strat.stdin and strat.stdout
    start = {"term": step.problem}
    for text in (*step.before, step.text):
        request = {"service": "diagnose", "exercise": step.exercise, "submitted": text, **start}
        print(json.dumps(request), file=strat.stdin, flush=True)
        reply = json.loads(strat.stdout.readline())
        if reply.get("diagnosis", "Unknown") == "Unknown":
            return "undecided"
        start = {"state": reply["state"]}
    is_true = (reply["diagnosis"] in ACCEPTED) == step.is_right and (step.may_finish or not reply["ready"])
    return "false" if not is_true else "accepted" if step.is_right else "rejected"


def main(count: int = 400, seed: int = 1) -> bool:
    dice, tally = Draw(seed), Counter[str]()
    with ExitStack() as stack:
        programs: dict[str, subprocess.Popen[str]] = {}
        for index in range(count):
            dice.is_miss = index % 2 == 1
            step = FAMILIES[index // 2 % len(FAMILIES)](dice)
            if step.module not in programs:
                command = [os.environ.get("STRAT", "strat"), "call", f"std/{step.module}"]
                program = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8")
                programs[step.module] = stack.enter_context(program)
            outcome = judged(programs[step.module], step)
            tally[outcome] += 1
            if outcome in ("false", "undecided"):
                print(f"{outcome}: {step}", flush=True)
    print(f"{count} written steps: {dict(tally)}")
    return tally["false"] > 0 or tally["undecided"] > 0.02 * count


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
