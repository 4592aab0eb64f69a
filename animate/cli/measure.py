"""Write a film's quantities as a CSV file, with a row for each frame.

The columns are expressions as in a graph, and come after the time t.
"""

import argparse
import csv
from collections.abc import Sequence
from pathlib import Path

from animate.cli.options import add_set_option, loaded, times_of, with_video_flags
from animate.cli.writing import add_force_option
from animate.errors import InputError
from animate.files import Guard
from animate.parsing.expression import split_list
from animate.timeline import storyboard_of

_MOST_COLUMNS = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="the timeline")
    add("-o", "--out", type=Path, help="ending in .csv (default renders/STEM.csv)")
    add(
        "--columns",
        metavar="LIST",
        help='such as "alpha, petals, area(1)" (default: all that the film\'s graphs and texts work out)',
    )
    add("--from", dest="start", metavar="T", help="the first time, such as 2.5 or 1:30")
    add("--to", dest="stop", metavar="T", help="the last time")
    add("--fps", metavar="F", help="rows a second, if not the film's frames")
    add("--size", metavar="WxH", help="another shape of frame, which changes what is in view")
    add_set_option(parser)
    add_force_option(parser)
    add("-q", "--quiet", action="store_true", help="show no progress bar")


def run(args: argparse.Namespace) -> None:
    from animate import limits
    from animate.film import cache, outputs
    from animate.film.series import columns
    from animate.timeline.tables import blame

    timeline = with_video_flags(loaded(args), args, "size", "fps")
    if not (times := timeline.times(*times_of(args, timeline))):
        raise InputError(
            "there is no frame between these times", "Choose rising times within the film.", "--from"
        )
    film = storyboard_of(timeline).quantities
    given = film.worked_out() if args.columns is None else split_list(args.columns)
    names = [
        name for name in dict.fromkeys(" ".join(name.split()) for name in given) if name not in ("", "t")
    ]
    if not names and args.columns is None:
        raise InputError(
            "the film works nothing out", 'Add --columns "alpha, area(1)", for example.', args.file
        )
    with blame("--columns"):
        limits.check_count(len(names), _MOST_COLUMNS, "columns")
        for name in names:  # A mistake is reported before any file is looked at.
            film.number(name)

    out = args.out or outputs.default_path(timeline.name, ".csv")

    def guard() -> Guard:
        return outputs.guard_of(timeline, args.force or cache.was_written(out))

    if out.suffix.lower() != ".csv":
        raise InputError("cannot tell the format from this name", "End it in .csv.", str(out))
    guard().check(out)
    outputs.check_folder(out.parent)
    with blame("--columns"):
        found = columns(timeline, names, times, args.quiet)
    table = _table(times, names, found)
    with guard().writing(out) as part, part.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([table, *zip(*table.values(), strict=True)])
    cache.note_written(out)
    print(out)


def _table(times: Sequence[float], names: Sequence[str], found: list[list[complex]]) -> dict[str, list[str]]:
    """Return the cells of each column by its heading. A complex quantity takes two columns."""
    table = {"t": list(map(_cell, times))}
    for name, values in zip(names, found, strict=True):
        if any(isinstance(value, complex) for value in values):
            table[f"re({name})"] = [_cell(value.real) for value in values]
            table[f"im({name})"] = [_cell(value.imag if value == value else value) for value in values]
        else:
            # A spreadsheet would take a cell that starts with a sign for a formula.
            table[f"({name})" if name[0] in "+-" else name] = list(map(_cell, values))
    return table


def _cell(value: complex) -> str:
    """Write a real number with all its digits, and nothing where it has no value."""
    return repr(float(value.real) + 0.0).removesuffix(".0") if value == value else ""
