"""From the text of a formula to its responses and terms. formulaic knows the grammar."""

from __future__ import annotations

import ast
import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from .._core.messages import call
from .design import Coding
from .expressions import QUOTING, Expression, bare_column, parse_expressions
from .regression import MOST_COEFFICIENTS

_QUOTED = r"`[^`]*`|'[^']*'|\"[^\"]*\""
# R's spellings, outside quotes. A ^ that no number follows may be Python's exclusive or, and is left.
_SPELLINGS = {
    r"\^(?=[\s(+-]*\.?\d)": "**",
    r"\bas\.factor\(": "factor(",
    r"\bas\.(?:numeric|double)\(": "numeric(",
    r"&&?": " and ",
    r"\|\|?": " or ",
    r"!(?!=)": " not ",
}
# Python's operators that bind in the same order as a formula's.
_OPERATORS = {"**": "**", "^": "**", ":": "*", "%in%": "*", "*": "+", "/": "-", "+": "|", "-": "|"}

Terms = list[tuple[Expression, ...]]
"""The parts of each term, main effects first. The intercept has none."""


class Formula(NamedTuple):
    """A model, on the positions of a table's columns."""

    responses: list[Expression] | None
    """None for a dot: all the columns of numbers that no term reads."""
    terms: Terms

    @property
    def predictors(self) -> dict[str, Expression]:
        return {part.label: part for term in self.terms for part in term}

    @property
    def codings(self) -> dict[str, Coding]:
        return {label: part.coding for label, part in self.predictors.items() if part.coding}

    @property
    def bare(self) -> set[str]:
        """The predictors that are columns as they stand."""
        return {label for label, part in self.predictors.items() if part.code is None}

    @property
    def is_pointwise(self) -> bool:
        """Whether each row can be coded without the others."""
        return all(part.is_pointwise for part in (*(self.responses or ()), *self.predictors.values()))

    @property
    def columns(self) -> set[int]:
        """The positions of all that it names."""
        return {j for part in (*(self.responses or ()), *self.predictors.values()) for j in part.columns}


def parse_formula(text: str, names: Sequence[str]) -> Formula:
    """The model 'responses ~ terms', on the columns that have these names."""
    if dotted := re.match(r"\s*\.\s*~(.*)", text, re.DOTALL):
        return Formula(None, parse_terms(dotted[1], names, others=()))
    left, right = _sides(text, text, tuple(names))
    # In a formula y1 - y2 means y1 without y2, which is never what is meant of responses.
    if sign := re.search(r"[-*/:^]", _skeleton(text).partition("~")[0]):
        raise ValueError(
            f"responses are joined by + alone, not by {sign[0]}: write arithmetic as I(y1 - y2), "
            f"and {QUOTING}"
        )
    _check_removed(text, names)
    return Formula([part for term in _terms(left, names, True) for part in term], _terms(right, names))


def parse_terms(text: str, names: Sequence[str], others: Sequence[str]) -> Terms:
    """The right side of a formula, in which a dot stands for the columns `others`."""
    right = _sides(f"_ ~ {text}", text, tuple(others))[1]
    _check_removed(text, names)
    return _terms(right, names)


def _check_removed(text: str, names: Sequence[str]) -> None:
    """formulaic passes over a term that is taken out and was never in, though its name be mistyped."""
    from formulaic.parser.algos.tokenize import tokenize

    for token in tokenize(text) if "-" in text else ():
        if token.kind is token.Kind.NAME and token.token != ".":
            bare_column(token.token, names)


def quoted(name: str) -> str:
    """A column's name as a formula has it. Between backticks it is looked up, and not evaluated."""
    if re.search(r"[`\\]", name):  # it could close them
        raise ValueError(f"column {name!r} cannot stand in a formula; rename it")
    return name if name.isidentifier() else f"`{name}`"


@lru_cache(maxsize=8)
def _sides(text: str, shown: str, dot: tuple[str, ...]) -> tuple[Any, Any]:
    """formulaic's two sides. A loop of tests repeats its formula, which takes long to parse."""
    import formulaic

    if re.search(r"\([^()]*\|", _skeleton(text)):
        raise ValueError(
            f"{shown!r} has a random effect; for subjects measured several times, use "
            f"{call('repeated_measures')}"
        )
    if re.search(r"[&|!]", _skeleton(text)):
        raise ValueError(
            f"{shown!r} has &, | or ! between terms; write a condition as I(a & b), and {QUOTING}"
        )
    for spelling, ours in _SPELLINGS.items():
        text = re.sub(f"({_QUOTED})|{spelling}", lambda match, ours=ours: match[1] or ours, text)  # type: ignore[misc]
    if re.search(r"\w\s*\*\*", _skeleton(text).partition("~")[2]):
        raise ValueError(f"{shown!r} has a power of one term, which is that term; for a square, write I(x^2)")
    if (count := _count_terms(_skeleton(text).partition("~")[2], len(dot))) > 2 * MOST_COEFFICIENTS:
        raise ValueError(
            f"the formula has about {count:,} terms, and the limit is {MOST_COEFFICIENTS:,} coefficients for "
            f"each response; (a + b + c)**2 leaves out the higher interactions"
        )
    try:
        parsed = formulaic.Formula(text, _context={"__formulaic_variables_available__": list(dot)})
    except (formulaic.errors.FormulaicError, SyntaxError) as error:
        cause = str(error).splitlines()[0].rstrip(".")
        advice = QUOTING
        if found := re.search(r"\b(?:as|is)\.\w+\(|%\w*%", re.sub(_QUOTED, "x", text)):
            cause = f"R's {found[0].rstrip('(')} is not known inside an expression"
            advice = "make a column that holds its values"
        raise ValueError(f"cannot read the formula {shown!r}: {cause}; {advice}") from None
    left, right = (getattr(parsed, side, None) for side in ("lhs", "rhs"))
    if not all(isinstance(side, formulaic.SimpleFormula) and len(side) for side in (left, right)):
        raise ValueError(f"the formula must read 'responses ~ terms', as 'y1 + y2 ~ a' does; got {shown!r}")
    return left, right


def _terms(side: Any, names: Sequence[str], is_response: bool = False) -> Terms:
    def expressions(factor: Any) -> list[Expression]:
        if factor.eval_method.value == "literal":
            raise ValueError(f"the formula has the constant {factor.expr} in a term; {QUOTING}")
        if factor.eval_method.value == "lookup":
            return [bare_column(factor.expr, names)]
        try:
            return parse_expressions(factor.expr, names, is_response)
        except SyntaxError as error:
            raise ValueError(f"cannot read {factor.expr} in the formula: {error.msg}; {QUOTING}") from None

    return [
        () if _is_intercept(term) else tuple(part for factor in term.factors for part in expressions(factor))
        for term in side
    ]


def _is_intercept(term: Any) -> bool:
    return [(factor.expr, factor.eval_method.value) for factor in term.factors] == [("1", "literal")]


def _skeleton(text: str) -> str:
    """A formula's own operators and brackets, with x in place of each quoted name, call and expression."""
    text, count = re.sub(_QUOTED, "x", text), 1
    while count:
        text, count = re.subn(
            r"\w\([^()]*\)|\{[^{}]*\}|\(([^()]*)\)", lambda m: "x" if m[1] is None else f"[{m[1]}]", text
        )
    return text.replace("[", "(").replace("]", ")")


def _count_terms(skeleton: str, columns: int) -> int:
    """A bound on the number of terms, found without expanding them; 0 if the text cannot be read."""

    def translate(match: re.Match[str]) -> str:
        word = match[0]
        return _OPERATORS.get(word) or (word if word.isdigit() else str(columns) if word == "." else "1")

    def count(node: ast.expr) -> int:
        total = 0
        while isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitOr | ast.Sub):
            total, node = total + count(node.right), node.left
        if not isinstance(node, ast.BinOp):
            return total + int(ast.literal_eval(node))
        a, b = count(node.left), count(node.right)
        if isinstance(node.op, ast.Pow):
            return total + sum(math.comb(a, order + 1) for order in range(min(a, b, 20)))
        return total + a * b + (a + b if isinstance(node.op, ast.Add) else 0)

    if not re.search(r"[*^:]", skeleton):
        return 0
    source = re.sub(r"\*\*|%in%|[-+*/:^]|[\w.]+", translate, " ".join(skeleton.split()).lstrip("+-"))
    try:
        return count(ast.parse(source.strip(), mode="eval").body)
    except (SyntaxError, ValueError, TypeError, RecursionError):
        return 0
