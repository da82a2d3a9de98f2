"""usage: textbook.py [PROBLEMS [EXERCISE...]]   As `library.py`, for roots, bars, logarithms, formulas and integrals."""

import re
import sys
from fractions import Fraction

import library
import sympy as sp
from library import X, expression, holds, rewriting

library.NAMES.update({"abs": sp.Abs, "arctan": sp.atan, **{name: sp.Symbol(name) for name in "CNOSEIQ"}})


def on_a_grid(lines: list[str]) -> bool:
    """Linear cases, compared at the bounds of every line and between them. An equation may gain candidates."""
    bounds = {Fraction(text.replace(" ", "")) for line in lines for text in re.findall(r"-?\d+(?: / \d+)?", line)}
    near = {bound + shift for bound in bounds for shift in (Fraction(-1, 997), 0, Fraction(1, 997))}
    points = [sp.Rational(point) for point in near]
    wanted = [holds(lines[0], point) for point in points]
    for line in lines[1:]:
        may_gain = " = " in lines[0] and line is not lines[-1]
        for point, is_solution in zip(points, wanted, strict=True):
            found = holds(line, point)
            if found != is_solution and not (may_gain and found):
                return False
    return True


def formula(lines: list[str]) -> bool:
    """Every line holds with the answer put in, and fails a little beside it."""
    letter, answer = (expression(side).doit() for side in lines[-1].split(" = "))
    lines = [lines[0].split(", ", 1)[1][:-1], *lines[1:]]
    gaps = [(expression(line.split(" = ")[0]) - expression(line.split(" = ")[1])).doit() for line in lines]
    others = sorted(gaps[0].free_symbols - {letter}, key=str)
    point = {name: sp.Rational(173 + 59 * index, 100) for index, name in enumerate(others)}
    return all(
        abs(sp.N(gap.subs(letter, answer).subs(point), 40)) < 1e-25 < abs(sp.N(gap.subs(letter, answer + 1).subs(point), 40))
        for gap in gaps
    )


def derivative(line: str) -> sp.Expr:
    integral, integrands = re.compile(r"∫ (.*?) d ?(x|[a-z]*\((?:[^()]|\([^()]*\))*\))"), {}

    def named(found: re.Match[str]) -> str:
        name = f"F{len(integrands)}"
        integrands[sp.Function(name)(X).diff(X)] = expression(found[1]).doit() * expression(found[2]).doit().diff(X)
        return f"{name}(x)"

    return expression(integral.sub(named, line)).doit().diff(X).subs(integrands)


def antiderivative(lines: list[str]) -> bool:
    slopes = [derivative(line) for line in lines]
    points = [sp.Rational(37, 100), sp.Rational(421, 100)]
    same = all(abs(sp.N((slope - slopes[0]).subs(X, point), 40)) < 1e-25 for slope in slopes for point in points)
    return same and lines[-1].endswith("+ C")


EXERCISES = {
    "simplifyRoot": ("radicals", rewriting),
    "absoluteValue": ("absolute", on_a_grid),
    "inequality": ("equations", on_a_grid),
    "rearrange": ("equations", formula),
    "dividePolynomial": ("polynomials", rewriting),
    "expandLogarithm": ("logarithms", rewriting),
    "condenseLogarithm": ("logarithms", rewriting),
    "integrate": ("integrals", antiderivative),
}

if __name__ == "__main__":
    library.EXERCISES.update(EXERCISES)
    sys.exit(library.main(int(sys.argv[1]) if len(sys.argv) > 1 else 18, sys.argv[2:] or list(EXERCISES)))
