"""Small judges for derivations about propositions, sets and lambda terms. Each takes the lines as Strat prints them."""

import itertools
import re
from collections.abc import Callable

from sympy.logic.boolalg import Equivalent, Implies, Not
from sympy.logic.inference import satisfiable
from sympy import Symbol, false, true

# Loosest first. Each groups to the right, which is true or does not matter.
CONNECTIVES = [("<->", Equivalent), ("->", Implies), ("||", lambda p, q: p | q), ("&&", lambda p, q: p & q)]


def proposition(text: str) -> object:
    tokens = re.findall(r"<->|->|\|\||&&|[~()]|\w+", text)

    def level(depth: int) -> object:
        if depth < len(CONNECTIVES):
            left, (sign, build) = level(depth + 1), CONNECTIVES[depth]
            return build(left, level(depth)) if tokens[:1] == [sign] and tokens.pop(0) else left
        token = tokens.pop(0)
        if token == "~":
            return Not(level(depth))
        if token == "(":
            return (level(0), tokens.pop(0))[0]
        return {"true": true, "false": false}.get(token, Symbol(token))

    return level(0)


def proof(lines: list[str]) -> bool:
    sides = [proposition(side) for line in lines for side in line.split("≡")]
    return sides[-1] == sides[-2] and not any(satisfiable(Not(Equivalent(side, sides[0]))) for side in sides)


def set_algebra(lines: list[str]) -> bool:
    """With one element for each region of the Venn diagram."""
    universe = frozenset(itertools.product([False, True], repeat=3))

    class Region(frozenset):
        def __getitem__(self, _: int) -> "Region":
            return Region(universe - self)

    names = {name: Region(each for each in universe if each[index]) for index, name in enumerate("ABC")}
    names |= {"E": Region(), "U": Region(universe), "R": Region}

    def value(line: str) -> frozenset:
        # The printer brackets every difference beside a union, and an intersection binds tighter than both.
        code = line.translate(str.maketrans({"∪": "|", "∩": "&", "∖": "| ...", "∅": "E", "𝕌": "U", "ᶜ": "[0]", "(": "R("}))
        return evaluated(code, names)

    return len({value(line) for line in lines}) == 1


def evaluated(code: str, names: dict) -> frozenset:
    """`a | ... b` is a difference, which Python has no operator for at that level."""
    while bracketed := re.search(r"R\(([^()]*)\)", code):
        name = f"v{len(names)}"
        names = {**names, name: names["R"](evaluated(bracketed[1], names))}
        code = code[: bracketed.start()] + name + code[bracketed.end() :]
    first, *rest = (eval(part, dict(names)) for part in code.split("| ..."))
    return frozenset(first.difference(*rest))


# A free variable is its name, a bound one its de Bruijn index, and the rest are ("λ", body) and ("@", f, a).
Term = str | int | tuple


def lambda_term(text: str) -> Term:
    tokens = re.findall(r"[λ.()]|[a-z]\w*'*", text.replace("λ", " λ "))

    def application(bound: list[str]) -> Term:
        term = None
        while tokens and tokens[0] != ")":
            token = tokens.pop(0)
            if token == "λ":
                name, _ = tokens.pop(0), tokens.pop(0)
                part = ("λ", application([name, *bound]))
            elif token == "(":
                part = (application(bound), tokens.pop(0))[0]
            else:
                part = bound.index(token) if token in bound else token
            term = part if term is None else ("@", term, part)
        return term

    return application([])


def mapped(term: Term, change: Callable[[int, int], Term], depth: int = 0) -> Term:
    if isinstance(term, tuple):
        return (term[0], *(mapped(part, change, depth + (term[0] == "λ")) for part in term[1:]))
    return change(term, depth) if isinstance(term, int) and term >= depth else term


def stepped(term: Term, is_strict: bool) -> Term | None:
    if not isinstance(term, tuple):
        return None
    is_redex = term[0] == "@" and isinstance(term[1], tuple) and term[1][0] == "λ"
    if is_strict or not is_redex:
        for place in range(1, len(term)):
            if (inner := stepped(term[place], is_strict)) is not None:
                return (*term[:place], inner, *term[place + 1 :])
    if not is_redex:
        return None
    return mapped(term[1][1], lambda index, depth: mapped(term[2], lambda free, _: free + depth) if index == depth else index - 1)


def reduction(is_strict: bool) -> Callable[[list[str]], bool]:
    def judge(lines: list[str]) -> bool:
        terms = [lambda_term(line) for line in lines]
        return [stepped(term, is_strict) for term in terms] == [*terms[1:], None]

    return judge
