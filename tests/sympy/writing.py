"""SymPy's expressions and sets as Strat's terms."""

import sympy as sp
from sympy.printing.str import StrPrinter


class Printer(StrPrinter):
    def _print_Exp1(self, _: sp.Expr) -> str:
        return "e"

    def _print_Abs(self, expr: sp.Expr) -> str:
        return f"abs({self._print(expr.args[0])})"

    def _print_log(self, expr: sp.Expr) -> str:
        return f"ln({self._print(expr.args[0])})"

    def _print_Relational(self, expr: sp.Rel) -> str:
        sign = "=" if expr.rel_op == "==" else expr.rel_op
        return f"{self._print(expr.lhs)} {sign} {self._print(expr.rhs)}"

    def _print_And(self, expr: sp.And) -> str:
        return " && ".join(f"({self._print(part)})" for part in expr.args)

    def _print_Or(self, expr: sp.Or) -> str:
        return " || ".join(f"({self._print(part)})" for part in expr.args)

    def _print_BooleanTrue(self, _: sp.Basic) -> str:
        return "true"

    def _print_BooleanFalse(self, _: sp.Basic) -> str:
        return "false"


def written(expr: sp.Basic) -> str:
    return Printer().doprint(expr).replace("**", "^")


def as_formula(solutions: sp.Set, x: sp.Symbol) -> sp.Basic:
    """Raises ValueError for a set that is not a union of points and intervals."""
    if solutions is sp.S.EmptySet:
        return sp.false
    if isinstance(solutions, sp.Union):
        return sp.Or(*(as_formula(part, x) for part in solutions.args))
    if isinstance(solutions, sp.FiniteSet):
        return sp.Or(*(sp.Eq(x, point, evaluate=False) for point in solutions))
    if isinstance(solutions, sp.Interval):
        low = (sp.Gt if solutions.left_open else sp.Ge)(x, solutions.inf) if solutions.inf.is_finite else True
        high = (sp.Lt if solutions.right_open else sp.Le)(x, solutions.sup) if solutions.sup.is_finite else True
        return sp.And(low, high)
    raise ValueError(solutions)
