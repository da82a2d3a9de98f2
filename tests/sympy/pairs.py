"""Pairs of terms, each with whether SymPy finds them equivalent.

A family makes a random problem with SymPy's own result for it. For a near miss it changes a number
in the problem, and gives that problem's result if SymPy shows that the two differ.
"""

import random
from collections.abc import Callable

import sympy as sp

from writing import as_formula

x, y, z = sp.symbols("x y z", real=True)
Pair = tuple[sp.Basic, sp.Basic]
RELATIONS = [sp.Eq, sp.Eq, sp.Lt, sp.Le, sp.Gt, sp.Ge, sp.Ne]


class Unfit(Exception):
    """SymPy does not settle this pair."""


def small(dice: random.Random) -> sp.Integer:
    return sp.Integer(dice.choice([-1, 1]) * dice.randint(1, 9))


def number(dice: random.Random) -> sp.Rational:
    return dice.choice([small(dice)] * 4 + [small(dice) / dice.randint(2, 7), small(dice) * 10**6 + small(dice)])


def nudge(dice: random.Random) -> sp.Rational:
    return dice.choice([-1, 1]) * sp.Rational(1, 10 ** dice.choice([0, 0, 1, 6, 13, 30]))


def polynomial(dice: random.Random, letters: list[sp.Symbol], degree: int) -> sp.Expr:
    def term() -> sp.Expr:
        return small(dice) * sp.Mul(*(dice.choice(letters) for _ in range(dice.randint(1, degree))))

    return sp.Add(*(term() for _ in range(dice.randint(1, 3)))) + number(dice)


def real_value(expr: sp.Expr, point: dict[sp.Symbol, sp.Rational]) -> sp.Float | None:
    """None unless every part is real there."""
    if any(not part.evalf(30, subs=point).is_real for part in expr.atoms(sp.Pow, sp.Function)):
        return None
    return expr.evalf(90, subs=point, maxn=400)


def values(dice: random.Random, is_miss: bool, left: sp.Expr, right: sp.Expr, *far: sp.Rational) -> Pair:
    """Checks at some points that the two agree, or for a near miss that they do not."""
    if is_miss and not far:
        spot = dice.choice(sorted(right.atoms(sp.Integer), key=str) or [None])
        changed = right.xreplace({spot: spot + nudge(dice)}) if spot is not None and not right.has(sp.Pow) else None
        right = dice.choice([right + nudge(dice), right * (1 + nudge(dice) / 3), changed or right + nudge(dice) * x])
    gaps = []
    for place in [*far, sp.Rational(3, 7), sp.Rational(-5, 11), sp.Rational(29, 9)]:
        point = {x: place, y: sp.Rational(13, 17), z: sp.Rational(-19, 7)}
        first, second = real_value(left, point), real_value(right, point)
        if first is not None and second is not None:
            gaps.append(abs(first - second) > sp.Float("1e-70") * (abs(first) + abs(second) + 1))
    if not gaps or any(gaps) != is_miss:
        raise Unfit
    return left, right


def rational_functions(dice: random.Random, is_miss: bool) -> Pair:
    a, b, c, d = (polynomial(dice, [x, y, z][: dice.randint(1, 3)], 2) for _ in range(4))
    left = dice.choice([a * b - c, a**3, a / b + c / d, (a / b) ** 2 - c, 1 / (1 / a + 1 / b)])
    return values(dice, is_miss, left, dice.choice([sp.expand, sp.cancel, sp.together])(left))


def radicals(dice: random.Random, is_miss: bool) -> Pair:
    a, b = (small(dice) + small(dice) * sp.sqrt(dice.randint(2, 30)) for _ in range(2))
    pairs = [
        lambda: (sp.sqrt(sp.expand(a**2)), abs(a)),
        lambda: (a / b, sp.expand(sp.radsimp(a / b))),
        lambda: (a**5 * b, sp.expand(a**5 * b)),
        lambda: (sp.cbrt(sp.expand(abs(a) ** 3)), abs(a)),
    ]
    return values(dice, is_miss, *dice.choice(pairs)())


def identities(dice: random.Random, is_miss: bool) -> Pair:
    wave = dice.choice([sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh])
    left = small(dice) * wave(dice.randint(1, 3) * x + dice.choice([y, small(dice), 2 * y]))
    return values(dice, is_miss, left, sp.expand_trig(left))


def derivatives(dice: random.Random, is_miss: bool) -> Pair:
    outer = [sp.sin, sp.cos, sp.exp, sp.log, sp.sqrt, sp.atan, sp.tan, sp.asinh]
    f, g = (dice.choice(outer)(small(dice) * x ** dice.randint(1, 2) + small(dice)) for _ in range(2))
    left = sp.diff(dice.choice([f * g, f / g, f**2 + g]), x)
    return values(dice, is_miss, left, dice.choice([sp.together, sp.expand])(left))


def kinks(dice: random.Random, is_miss: bool) -> Pair:
    place = small(dice) * 10 ** dice.randint(0, 12) + small(dice)
    inside = small(dice) * (x - place) * dice.choice([1, x - place - abs(nudge(dice))])
    left = dice.choice([sp.Pow(sp.expand(inside**2), sp.S.Half, evaluate=False), sp.Abs(sp.expand(inside))])
    right = inside * sp.sign(inside.subs(x, 0)) if is_miss else sp.Abs(inside)
    beside = [place - 1, place + 2, *(place + sp.Rational(1, 2 * 10**n) for n in [0, 1, 6, 13, 30])]
    return values(dice, is_miss, left, right, *beside)


def solved(dice: random.Random, is_miss: bool, problem: Callable[[sp.Rational], sp.Basic]) -> Pair:
    """`problem` gives an equation or inequality in x for a change to one of its numbers."""
    left = problem(sp.S.Zero)
    if not isinstance(left, sp.Rel):
        raise Unfit
    solutions = sp.solveset(left, x, sp.S.Reals)
    other = sp.solveset(problem(nudge(dice)), x, sp.S.Reals) if is_miss else solutions
    if other.has(sp.CRootOf, sp.I, sp.LambertW) or solutions.has(sp.I):
        raise Unfit

    def ends(found: sp.Set) -> list[sp.Float]:
        return sorted(sp.N(rel.rhs if rel.lhs == x else rel.lhs, 60) for rel in as_formula(found, x).atoms(sp.Rel))

    first, second = ends(solutions), ends(other)
    if is_miss and len(first) == len(second) and all(abs(a - b) < 1e-50 for a, b in zip(first, second)):
        raise Unfit
    return left, as_formula(other, x)


def quadratics(dice: random.Random, is_miss: bool) -> Pair:
    relation, rest, factor = dice.choice(RELATIONS), polynomial(dice, [x], 2), dice.choice([1, x - number(dice)])
    return solved(dice, is_miss, lambda change: relation(sp.expand(factor * (rest + change)), 0))


def high_degrees(dice: random.Random, is_miss: bool) -> Pair:
    """A factor without real roots changes nothing, and one with a root of its own does."""
    base, relation = polynomial(dice, [x], 7), dice.choice(RELATIONS)
    extra = polynomial(dice, [x], 3) ** 2 + nudge(dice)
    own = sp.Poly(extra, x).sqf_part()
    if not base.has(x) or own.degree() < 1 or sp.gcd(own, sp.Poly(base, x)).degree() > 0:
        raise Unfit
    has_roots = own.count_roots() > 0
    if has_roots != is_miss or has_roots and own.degree() != sp.degree(extra, x):
        raise Unfit
    return relation(base, 0, evaluate=False), relation(sp.expand(base * extra), 0, evaluate=False)


def school_equations(dice: random.Random, is_miss: bool) -> Pair:
    a, b, c, d = (small(dice) for _ in range(4))
    relation, base = dice.choice(RELATIONS[:6]), dice.randint(2, 5)
    if a * c == b:
        # SymPy finds no solution of `(9 - x)/(x - 9) = -1`.
        raise Unfit
    problems = [
        lambda change: relation(sp.Abs(a * x + b), c * x + d + change),
        lambda change: sp.Eq(sp.sqrt(a * x + b), c * x + d + change),
        lambda change: relation((a * x + b) / (x + c), d + change),
        lambda change: sp.Eq(sp.exp(a * x + b), c + change),
        lambda change: sp.Eq(sp.log(a * x + b), c + change),
        lambda change: sp.Eq(base ** (a * x + b), abs(c) + change),
        lambda change: sp.Eq(sp.exp(2 * x) + a * sp.exp(x) + b + change, 0),
    ]
    return solved(dice, is_miss, dice.choice(problems))


def systems(dice: random.Random, is_miss: bool) -> Pair:
    letters = [x, y, z][: dice.randint(2, 3)]
    rows = [sum(small(dice) * each for each in letters) + number(dice) for _ in letters]
    if len(letters) == 2 and dice.random() < 0.6:
        rows[0] = dice.choice([x * y, x**2 + y**2, x**2 - y, x**2 - small(dice) * y**2]) + small(dice)

    def points(change: sp.Rational) -> list[dict[sp.Symbol, sp.Expr]]:
        found = sp.solve([rows[0] + change, *rows[1:]], letters, dict=True, simplify=False)
        if any(len(point) < len(letters) for point in found):
            raise Unfit
        return [point for point in found if all(value.is_real for value in point.values())]

    own = points(sp.S.Zero)
    other = dice.choice([lambda: points(nudge(dice)), lambda: own[1:]])() if is_miss else own
    if is_miss and not own:
        raise Unfit
    answer = sp.Or(*(sp.And(*(sp.Eq(*each, evaluate=False) for each in point.items())) for point in other))
    return sp.And(*(sp.Eq(row, 0, evaluate=False) for row in rows)), answer


FAMILIES = {
    rational_functions: "value",
    radicals: "value",
    identities: "value",
    derivatives: "value",
    kinks: "value",
    quadratics: "solutions",
    high_degrees: "solutions",
    school_equations: "solutions",
    systems: "solutions",
}
