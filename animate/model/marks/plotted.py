"""The options of the marks that show a user's own points."""

from typing import Annotated, Any

from animate.errors import InputError
from animate.model.marks.columns import Columns
from animate.model.marks.declaring import FileOption, Option
from animate.model.marks.point_files import points_in, read_point_table
from animate.parsing.kinds import String

PointFile = Annotated[
    Columns | None, FileOption(read_point_table, "For a curve or dots, a CSV file in place of `points`.")
]
Column = Annotated[str | None, Option(String(), "In a file of points, the name of this coordinate's column.")]


def check_points(table: str, options: dict[str, Any]) -> None:
    if options["points"] is None and not options["file"]:
        raise InputError(f"this [[{table}]] has no 'points'", 'Add them, or file = "points.csv".')
    if options["points"] is not None and options["file"]:
        raise InputError(f"this [[{table}]] has both 'points' and 'file'", "Keep one of them.")
    if (options["x"] or options["y"]) and not (options["x"] and options["y"] and options["file"]):
        raise InputError("'x' and 'y' name two columns of a 'file'", "Give all three, or leave both out.")


def with_points_read(options: dict[str, Any]) -> dict[str, Any]:
    """Return the options with the points of their file in its place, so that a frame holds no more of it."""
    if not options["file"]:
        return options
    points = points_in(options["file"], (options["x"], options["y"]) if options["x"] else None)
    return options | {"points": points, "file": None, "x": None, "y": None}
