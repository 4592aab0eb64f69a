"""The tree of a parsed expression. Trees are frozen and hashable, and equal whatever their spacing."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class _Located:
    column: int = field(default=1, compare=False, kw_only=True)
    """Where the node starts in the text, counted from 1."""


@dataclass(frozen=True)
class Numeral(_Located):
    """An unsigned number as decimal text, such as "1.50e-3", with every digit that was written."""

    digits: str


@dataclass(frozen=True)
class Constant(_Located):
    name: str


@dataclass(frozen=True)
class Variable(_Located):
    name: str


@dataclass(frozen=True)
class Operation(_Located):
    """`first`, then each operator (`+ - * / % ^`) with its operand, applied from left to right.

    A whole sum or product is one node, so a long one makes no deep tree. `-x` is held as `0 - x`.
    """

    first: "Node"
    rest: tuple[tuple[str, "Node"], ...]


@dataclass(frozen=True)
class Call(_Located):
    function: str
    arguments: tuple["Node", ...]


Node = Numeral | Constant | Variable | Operation | Call


def variables_in(tree: Node) -> frozenset[str]:
    match tree:
        case Variable(name):
            return frozenset([name])
        case Operation(first, rest):
            return variables_in(first).union(*(variables_in(operand) for _, operand in rest))
        case Call(_, arguments):
            return frozenset().union(*map(variables_in, arguments))
    return frozenset()
