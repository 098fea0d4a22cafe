"""Mathematics from text.

The text is never run. Its syntax tree is rebuilt, node by node, as a sympy expression from a short
list of operations. Every name and number becomes an item of one vector, so nothing that the user
typed reaches the generated code, and sympy is never asked to work out 9**9**9.
"""

import ast
import math
import operator
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import sympy

from fe_confined.errors import InputError, suggestion
from fe_confined.kernels.jit import inline

_LONGEST, _DEEPEST = 1000, 25
_STRAIN = sympy.Symbol("strain")
_VALUES = sympy.DeferredVector("values")


class Parsed(NamedTuple):
    function: Callable[..., Any]  # (values, strain) -> the value and its derivative
    slots: tuple[str | float, ...]  # what goes into each of the values: a name or a number


class _Choose(sympy.Function):
    """choose(a, b, if a < b, otherwise). Unlike Piecewise it does not grow when nested."""

    def _eval_derivative(self, variable: Any) -> Any:
        a, b, below, otherwise = self.args
        return _Choose(a, b, below.diff(variable), otherwise.diff(variable))


@inline
def _choose(a: float, b: float, below: float, otherwise: float) -> float:
    return below + 0.0 if a < b else otherwise + 0.0


def _power(base: Any, exponent: Any) -> Any:
    """Where min, max or if holds the base at zero, the usual slope would be 0/0."""
    if base.has(_Choose) and not exponent.has(_STRAIN):
        tiny = sympy.Float(1e-300)
        return _Choose(base**2, tiny, tiny**exponent, base**exponent)
    return base**exponent


_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: _power,
}
_OF_ONE = {name: getattr(sympy, name) for name in ("exp", "log", "sin", "cos", "tanh", "atan")}
_OF_ONE["sqrt"] = lambda a: _power(a, sympy.S.Half)
_OF_ONE["abs"] = lambda a: _Choose(a, 0, -a, a)
_OF_TWO = {"min": lambda a, b: _Choose(a, b, a, b), "max": lambda a, b: _Choose(a, b, b, a)}


class _Builder:
    def __init__(self, names: tuple[str, ...]) -> None:
        self._names = names
        self.slots: list[str | float] = []

    def _slot(self, content: str | float) -> Any:
        if not (isinstance(content, str) and content in self.slots):
            self.slots.append(content)
            return _VALUES[len(self.slots) - 1]
        return _VALUES[self.slots.index(content)]

    def build(self, node: ast.expr, depth: int = 0) -> Any:
        if depth > _DEEPEST:
            raise InputError(f"is nested more than {_DEEPEST} deep; simplify it")

        def part(child: ast.expr) -> Any:
            return self.build(child, depth + 1)

        match node:
            case ast.Constant(value=int() | float() as number) if abs(number) < 1e300:
                return self._slot(float(number))
            case ast.Name(id="strain"):
                return _STRAIN
            case ast.Name(id=name) if name in self._names:
                return self._slot(name)
            case ast.Name(id="pi"):
                return self._slot(math.pi)
            case ast.Name(id=name):
                mend = suggestion(name, ("strain", *self._names))
                raise InputError(f'"{name}" is unknown; add it to parameters, or {mend}')
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                return -part(operand) if isinstance(sign, ast.USub) else part(operand)
            case ast.BinOp(left=left, op=ast.Pow(), right=ast.Constant(value=int(n))) if n < 9:
                return part(left) ** n
            case ast.BinOp(left=left, op=symbol, right=right) if type(symbol) in _OPERATORS:
                return _OPERATORS[type(symbol)](part(left), part(right))
            case ast.Call(func=ast.Name(id=name), args=[a], keywords=[]) if name in _OF_ONE:
                return _OF_ONE[name](part(a))
            case ast.Call(func=ast.Name(id=name), args=[a, b], keywords=[]) if name in _OF_TWO:
                return _OF_TWO[name](part(a), part(b))
            case ast.IfExp(test=ast.Compare(left=a, ops=[ast.Lt() | ast.LtE()], comparators=[b])):
                return _Choose(part(a), part(b), part(node.body), part(node.orelse))
            case ast.IfExp(test=ast.Compare(left=a, ops=[ast.Gt() | ast.GtE()], comparators=[b])):
                return _Choose(part(b), part(a), part(node.body), part(node.orelse))
        allowed = ", ".join(["+ - * / ^", *_OF_ONE, *_OF_TWO, "and `a if x < y else b`"])
        raise InputError(f"`{ast.unparse(node):.40}` is not mathematics; use {allowed}")


@cache
def parse(text: str, names: tuple[str, ...]) -> Parsed:
    """A function of `strain` and the names, with its derivative, ready for numba."""
    if len(text) > _LONGEST:
        raise InputError(f"is over {_LONGEST} characters; shorten it")
    try:
        tree = ast.parse(" ".join(text.replace("^", "**").split()), mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError("is not a formula; check its brackets and operators") from None
    builder = _Builder(names)
    value = builder.build(tree.body)
    if value.has(sympy.zoo, sympy.nan, sympy.I):
        raise InputError("has no real value; check it for a division by zero")
    functions = {name: getattr(np, name) for name in ("sqrt", "exp", "log", "sin", "cos", "tanh")}
    functions |= {"atan": np.arctan, "_Choose": _choose}
    both = value, value.diff(_STRAIN)
    function = sympy.lambdify(
        (_VALUES, _STRAIN), both, [functions, "math"], cse=True, docstring_limit=0
    )
    return Parsed(inline(function), tuple(builder.slots))
