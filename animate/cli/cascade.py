"""Print the superstable parameters of z^-2 + c down a period-doubling cascade."""

import argparse
import json
from collections.abc import Sequence
from typing import TYPE_CHECKING

from animate.errors import InputError

if TYPE_CHECKING:
    from animate.theory import Doubling
    from animate.theory.cascades import ComplexDoubling

_COLUMNS = ("period", "c", "delta", "gap ratio")
_SHOWN_LETTERS = 30


def add_arguments(parser: argparse.ArgumentParser) -> None:
    start = parser.add_mutually_exclusive_group()
    start.add_argument(
        "--period", type=int, default=2, metavar="P", help="the first bud's period, 2 to 1000 (default 2)"
    )
    start.add_argument(
        "--angle",
        metavar="K/P",
        help="start from the bud at this internal angle, such as 2/5, off the real axis",
    )
    parser.add_argument(
        "--doublings",
        type=int,
        metavar="K",
        help="how often to double it, up to a period of 1048576 (default 11, or 6 with --angle)",
    )
    parser.add_argument("--digits", type=int, metavar="D", help="decimal places of c, 1 to 1000 (default 20)")
    parser.add_argument("--json", action="store_true", help="print JSON, with the words in full")


def run(args: argparse.Namespace) -> None:
    print(_real(args) if args.angle is None else _complex(args))


def _real(args: argparse.Namespace) -> str:
    from animate.theory import cascade

    doublings = 11 if args.doublings is None else args.doublings
    rows = cascade(args.period, doublings, 20 if args.digits is None else args.digits)
    if args.json:
        return json.dumps({"rows": [{**vars(row), "c": f"{row.c:f}"} for row in rows]})
    lines = _aligned([_COLUMNS, *map(_cells, rows)])
    words = ["word", *(_shortened(row.word) for row in rows)]
    return "\n".join(f"{line}  {word}" for line, word in zip(lines, words, strict=True))


def _complex(args: argparse.Namespace) -> str:
    from animate.parsing.kinds import Number
    from animate.theory.cascades import complex_cascade
    from animate.theory.nesting import internal_angle

    if args.digits is not None:
        raise InputError("a cascade off the real axis is always given to 12 places", "Leave out --digits.")
    angle = internal_angle(Number(-1e6, 1e6).read(args.angle))
    rows = complex_cascade(angle, 6 if args.doublings is None else args.doublings)
    if args.json:
        return json.dumps({"rows": [vars(row) for row in rows]}, default=lambda z: [z.real, z.imag])
    return "\n".join(_aligned([_COLUMNS, *map(_complex_cells, rows)]))


def _aligned(lines: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return ["  ".join(map(str.rjust, line, widths)) for line in lines]


def _cells(row: "Doubling") -> tuple[str, ...]:
    return str(row.period), f"{row.c:f}", _number(row.delta, 6), _number(row.gap_ratio, 6)


def _complex_cells(row: "ComplexDoubling") -> tuple[str, ...]:
    return str(row.period), _number(row.c, 12), _number(row.delta, 3), _number(row.gap_ratio, 3)


def _number(value: complex | None, places: int) -> str:
    return "-" if value is None else f"{value:z.{places}f}".replace("j", "i")


def _shortened(word: str) -> str:
    return (word or "-") if len(word) <= _SHOWN_LETTERS else word[: _SHOWN_LETTERS - 3] + "..."
