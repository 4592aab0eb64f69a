"""Print the superstable parameters of z^-2 + c down a period-doubling cascade."""

import argparse
import json
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from animate.theory import Doubling

_SHOWN_LETTERS = 30


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--period", type=int, default=2, metavar="P", help="the first bud's period, 2 to 1000 (default 2)"
    )
    parser.add_argument(
        "--doublings",
        type=int,
        default=11,
        metavar="K",
        help="how often to double it, up to a period of 1048576 (default 11)",
    )
    parser.add_argument(
        "--digits", type=int, default=20, metavar="D", help="decimal places of c, 1 to 1000 (default 20)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON, with the words in full")


def run(args: argparse.Namespace) -> None:
    from animate.theory import cascade

    rows = cascade(args.period, args.doublings, args.digits)
    if args.json:
        print(json.dumps({"rows": [{**vars(row), "c": f"{row.c:f}"} for row in rows]}))
    else:
        print(_table(rows))


def _table(rows: Sequence["Doubling"]) -> str:
    lines = [("period", "c", "delta", "gap ratio", "word"), *map(_cells, rows)]
    widths = [max(len(line[column]) for line in lines) for column in range(4)]
    return "\n".join("  ".join([*map(str.rjust, numbers, widths), word]) for *numbers, word in lines)


def _cells(row: "Doubling") -> tuple[str, ...]:
    ratios = ["-" if ratio is None else f"{ratio:.6f}" for ratio in (row.delta, row.gap_ratio)]
    word = row.word if len(row.word) <= _SHOWN_LETTERS else row.word[: _SHOWN_LETTERS - 3] + "..."
    return str(row.period), f"{row.c:f}", *ratios, word or "-"
