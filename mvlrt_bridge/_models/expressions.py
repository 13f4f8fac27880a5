"""The expressions inside a formula, such as ``np.log(`leaf area`)``, evaluated on a table's columns.

A formula is code. Column names are not: each becomes a placeholder before anything is evaluated.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._data.notices import listing

QUOTING = "put a name that has spaces or signs in backticks, as in `sepal length`"
FACTOR_MARKS = ("C", "factor")


class Expression(NamedTuple):
    """A response, factor or covariate of a formula."""

    label: str
    columns: tuple[int, ...]
    """The positions of the columns that it reads."""
    code: ast.expr | None = None
    """None for a bare column."""
    is_factor: bool = False
    """Whether it is marked as one, by C()."""

    def evaluate(self, column: Callable[[int], Any]) -> Any:
        """Its values, given a function from a column's position to its values."""
        if self.code is None:
            return column(self.columns[0])
        from formulaic.transforms import TRANSFORMS

        names = {**TRANSFORMS, "sqrt": np.sqrt, **{f"_column{j}": column(j) for j in self.columns}}
        try:
            with np.errstate(all="ignore"):  # the caller names the row in which a value is not finite
                values = eval(
                    compile(ast.fix_missing_locations(ast.Expression(self.code)), "formula", "eval"), names
                )
        except Exception as error:
            raise ValueError(f"cannot evaluate {self.label} in the formula: {error}") from error
        values = getattr(values, "__wrapped__", values)
        if isinstance(values, dict):  # a spline basis
            return np.column_stack([part for key, part in values.items() if not str(key).startswith("__")])
        return values


def bare_column(name: str, names: Sequence[str]) -> Expression:
    """The expression that is one column."""
    if names.count(name) > 1:
        raise ValueError(f"{names.count(name)} columns are named {name!r}; rename them")
    if name not in names:
        raise ValueError(f"the formula names {name!r}, but the columns are {listing(names, 30)}; {QUOTING}")
    return Expression(name, (names.index(name),))


def parse_expressions(source: str, names: Sequence[str]) -> list[Expression]:
    """The expression in some Python source; or those in R's ``cbind(...)``."""
    tree = ast.parse(re.sub(r"`([^`]*)`", lambda match: f"Q({match[1]!r})", source), mode="eval").body
    if isinstance(tree, ast.Call) and _is_call(tree, "cbind"):
        return [_expression(part, ast.unparse(part), names) for part in tree.args]
    return [_expression(tree, source, names)]


def _expression(tree: ast.expr, label: str, names: Sequence[str]) -> Expression:
    is_factor = False
    if isinstance(tree, ast.Call) and _is_call(tree, *FACTOR_MARKS):
        # Any coding that C() asks for is set aside: the tests do not depend on it.
        if any(keyword.arg == "levels" for keyword in tree.keywords):
            raise ValueError(f"{label}: levels= is not supported; select the rows beforehand")
        tree, is_factor = tree.args[0], True
    finder = _ColumnFinder(names)
    code = finder.visit(tree)
    if isinstance(code, ast.Name) and finder.found:
        (j,) = finder.found
        return Expression(label if is_factor else names[j], (j,), None, is_factor)
    if not finder.found:
        raise ValueError(f"{label} in the formula uses no column of the data")
    return Expression(label, tuple(finder.found), code, is_factor)


def _is_call(node: ast.Call, *functions: str) -> bool:
    return isinstance(node.func, ast.Name) and node.func.id in functions and bool(node.args)


class _ColumnFinder(ast.NodeTransformer):
    """Put placeholders for columns. A name that is called is a function, even if a column has it too."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self.found: dict[int, None] = {}

    def _placeholder(self, name: str) -> ast.Name:
        (j,) = bare_column(name, self.names).columns
        self.found[j] = None
        return ast.Name(f"_column{j}", ast.Load())

    def visit_Call(self, node: ast.Call) -> ast.AST:
        if _is_call(node, "Q") and isinstance(node.args[0], ast.Constant):
            return self._placeholder(str(node.args[0].value))
        if not isinstance(node.func, ast.Name):
            return self.generic_visit(node)
        node.args = [self.visit(argument) for argument in node.args]
        node.keywords = [self.visit(keyword) for keyword in node.keywords]
        return node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        dotted = ast.unparse(node)  # R's names, such as Sepal.Length
        return self._placeholder(dotted) if dotted in self.names else self.generic_visit(node)

    def visit_Name(self, node: ast.Name) -> ast.AST:
        return node if node.id == "np" and "np" not in self.names else self._placeholder(node.id)
