"""The options that every command which writes a picture, a film or a deck shares."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from animate.film.outputs import EMBED, default_path

if TYPE_CHECKING:
    from animate.timeline import Timeline


def add_force_option(parser: "argparse._ActionsContainer") -> None:
    words = "replace a file that petalreel did not write, or that was changed"
    parser.add_argument("--force", action="store_true", help=words)


def add_writing_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("how the output is written")
    add_force_option(group)
    group.add_argument(
        "--embed",
        choices=EMBED,
        default="film",
        type=str.lower,
        help="the timeline that it carries: what it shows (the default), the file as written, or nothing",
    )


def out_of(args: argparse.Namespace, timeline: "Timeline", ending: str) -> Path:
    """Return the path that -o gives, or else the default one, which is another for a draft."""
    return args.out or default_path(timeline.name + "-draft" * args.draft, ending)
