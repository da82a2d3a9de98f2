"""usage: library.py [PROBLEMS [EXERCISE...]]   Holds each line of generated derivations of $STRAT to another judge.

Algebra goes to SymPy. Propositions, sets and lambda terms go to the small evaluators in `discrete.py`.
"""

import json
import os
import re
import subprocess
import sys
from collections.abc import Callable
from typing import Any

import mpmath
import sympy as sp

from discrete import proof, reduction, set_algebra

mpmath.mp.dps = 80
X = sp.Symbol("x", real=True)
NAMES = {"x": X, "root": sp.real_root, "log": lambda base, value, **_: sp.log(value) / sp.log(base), "sqrt": sp.sqrt, "e": sp.E, "ln": sp.log, "principal": sp.root}
Judge = Callable[[list[str]], bool]


def expression(text: str) -> sp.Expr:
    return sp.parse_expr(text.replace("^", "**"), local_dict=dict(NAMES), evaluate=False)


def number(term: sp.Expr, point: dict[sp.Symbol, Any]) -> sp.Float | None:
    """None where any part has no real value."""
    for part in sp.postorder_traversal(term):
        if isinstance(part, sp.Pow | sp.log) and part.free_symbols:
            inside = sp.N(part.args[0].xreplace(point).doit(), 60)
            is_zero = inside.is_real and abs(inside) < 1e-40
            if not inside.is_real or is_zero and (isinstance(part, sp.log) or sp.N(part.args[1].xreplace(point)) < 0):
                return None
            if inside < 0 and not is_zero and (isinstance(part, sp.log) or not part.args[1].doit().is_integer):
                return None
    value = sp.N(term.xreplace(point).doit(), 60)
    return sp.re(value) if value.is_finite and abs(sp.im(value)) < 1e-20 else None


def holds(line: str, x: sp.Expr) -> bool:
    def atom(text: str) -> bool:
        if text in ("true", "false"):
            return text == "true"
        left, sign, right = re.split(r" (<=|>=|=|<|>) ", text)
        sides = [number(expression(side), {X: x}) for side in (left, right)]
        if None in sides:
            return False
        gap = sides[0] - sides[1]
        return "=" in sign if abs(gap) < 1e-20 else sign[0] == ("<" if gap < 0 else ">")

    return any(all(atom(part) for part in case.split(" && ")) for case in line.split(" || "))


def zeros(line: str) -> list[sp.Expr]:
    """Candidates for where the sides of a comparison are equal."""
    left, _, right = re.split(r" (<=|>=|=|<|>) ", line.replace("root(", "principal("))
    gap = (expression(left) - expression(right)).doit()
    if gap.is_rational_function(X):
        top = sp.Poly(sp.numer(sp.together(gap)), X)
        return top.real_roots() if top.degree() > 0 else []
    if any(X in power.exp.free_symbols for power in gap.atoms(sp.Pow, sp.exp)):
        curve, grid = sp.lambdify(X, gap, "mpmath"), [mpmath.mpf(step) / 8 + 0.001 for step in range(-320, 320)]
        crossings = [pair for pair in zip(grid, grid[1:]) if curve(pair[0]) * curve(pair[1]) < 0]
        return [sp.Float(mpmath.findroot(curve, pair, solver="anderson"), 80) for pair in crossings]
    try:
        found = sp.solve(gap.subs(X, sp.Symbol("z")), sp.Symbol("z"), check=False)
    except NotImplementedError:  # Equal logarithms, whose arguments never are.
        found = sp.solve(sp.exp(sp.logcombine(sp.numer(sp.together(gap)), force=True)) - 1, X, check=False)
    return [sp.re(value) for value in (sp.N(each, 80) for each in found) if value.is_finite and abs(sp.im(value)) < 1e-40]


def bounds(answer: str) -> list[sp.Expr]:
    sides = re.split(r" (?:\|\||&&|<=|>=|=|<|>) ", answer)
    return [expression(side).doit() for side in sides if side not in ("x", "true", "false")]


def solving(may_add_candidates: bool) -> Judge:
    def judge(lines: list[str]) -> bool:
        marks = {sp.N(mark, 60) for mark in zeros(lines[0]) + bounds(lines[-1])}
        points = [*marks, *(mark + shift for mark in marks for shift in (-0.003, 0.003)), sp.Float(-11.7, 60), sp.Float(0.37, 60), sp.Float(29.3, 60)]
        wanted = [holds(lines[0], point) for point in points]

        def agrees(line: str) -> bool:
            found = [holds(line, point) for point in points]
            may_differ = may_add_candidates and line is not lines[-1]
            return all(one == other or may_differ and one and index < len(marks) for index, (one, other) in enumerate(zip(found, wanted)))

        return all(agrees(line) for line in lines[1:])

    return judge


def rewriting(lines: list[str]) -> bool:
    terms = [expression(line) for line in lines]
    names = sorted(terms[0].free_symbols, key=str)
    for start in (1.37, 4.21, 11.9):
        point = {name: sp.Float(start + 0.83 * index, 60) for index, name in enumerate(names)}
        values = [number(term, point) for term in terms]
        if None in values or any(abs(value - values[0]) > 1e-25 * (1 + abs(values[0])) for value in values):
            return False
    return True


def system(lines: list[str]) -> bool:
    unknowns = [X, *sp.symbols("y z")]

    def solutions(line: str) -> sp.Set:
        rows = [{"true": "0 = 0", "false": "0 = 1"}.get(row, row).split(" = ") for row in line.split(";")]
        return sp.linsolve([sp.expand((expression(left.strip()) - expression(right.strip())).doit()) for left, right in rows], unknowns)

    return len({solutions(line) for line in lines}) == 1


EXERCISES: dict[str, tuple[str, Judge]] = {
    "polynomialEquation": ("higher", solving(False)),
    "polynomialInequality": ("higher", solving(False)),
    "simplifyFraction": ("rationals", rewriting),
    "rationalEquation": ("rationals", solving(True)),
    "positiveExponents": ("exponents", rewriting),
    "exponentialEquation": ("exponents", solving(False)),
    "logarithmicEquation": ("exponents", solving(True)),
    "radicalEquation": ("radicals", solving(True)),
    "substitution": ("systems", system),
    "elimination": ("systems", system),
    "prove": ("proofs", proof),
    "simplifySet": ("sets", set_algebra),
    "normalOrder": ("lambda", reduction(is_strict=False)),
    "applicativeOrder": ("lambda", reduction(is_strict=True)),
}


def ask(module: str, requests: list[dict[str, Any]]) -> list[dict[str, Any]]:
    command = [os.environ.get("STRAT", "strat"), "call", os.environ.get("MODULES", "std/{}").format(module)]
    replies = subprocess.run(command, input="\n".join(map(json.dumps, requests)), capture_output=True, text=True, check=True)
    return [json.loads(line) for line in replies.stdout.splitlines()]


def main(count: int, names: list[str]) -> bool:
    faults = 0
    for exercise in names or EXERCISES:
        (module, judge), common = EXERCISES[exercise], {"exercise": exercise, "states": False}
        difficulties = ["easy", "medium", "difficult"]
        starts = ask(module, [{**common, "service": "generate", "seed": seed, "difficulty": difficulties[seed % 3]} for seed in range(count)])
        replies = ask(module, [{**common, "service": "derivation", "term": start["term"]} for start in starts])
        wrong = []
        for start, reply in zip(starts, replies, strict=True):
            lines = [start["term"], *(step["term"] for step in reply.get("steps", []))]
            if not (reply.get("ready") and reply["suitable"] and judge(lines)):
                wrong.append("  then  ".join(lines) + str(reply.get("error") or reply.get("unmet") or ""))
        steps = sum(len(reply.get("steps", [])) for reply in replies)
        print(f"{exercise}: {count - len(wrong)} of {count} derivations, with {steps} steps", *wrong[:3], sep="\n  ", flush=True)
        faults += len(wrong)
    return faults > 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 18, sys.argv[2:]))
