"""List the shipped timelines, or copy one here to start from.

Given a video, still or deck that petalreel made, it recovers the timeline behind it. Given another
program's location file (.kfr, .f3.toml, .par or .upr), it writes a zoom to that place.
No file is replaced without --force.
"""

import argparse
from pathlib import Path

from animate.files import Guard
from animate.parsing.spelling import choose


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "example",
        nargs="?",
        metavar="EXAMPLE",
        help="a name from the list, a video, still or deck, or a location file",
    )
    parser.add_argument("-o", "--out", type=Path, help="the file to write (default EXAMPLE.toml)")
    parser.add_argument("--force", action="store_true", help="replace the file if it exists")


def run(args: argparse.Namespace) -> None:
    if args.example is None:
        _print_list()
        return
    from animate.film.outputs import check_folder
    from animate.timeline.companions import copy_companions

    name, text, original = _find(args.example)
    out = args.out or Path(f"{name}.toml")
    # A shipped timeline may be named with its ending, and then its copy has the same name.
    sources = [Path(args.example), Path(args.example.rpartition("#")[0])]
    guard = Guard([] if args.example == f"{name}.toml" else sources, args.force)
    guard.check(out)
    check_folder(out.parent)
    for companion in copy_companions(original, out.parent, args.force) if original else ():
        print(companion)
    with guard.writing(out) as part:
        part.write_text(text, encoding="utf-8")
    print(out)


def shipped() -> dict[str, Path]:
    """Return the shipped timelines by name. A wheel has them inside the package, and a checkout beside it."""
    package = Path(__file__).parents[1]
    folder = package / "gallery" if (package / "gallery").is_dir() else package.parent / "timelines"
    return {path.stem: path for path in sorted(folder.glob("*.toml"), key=lambda path: path.stem)}


def _print_list() -> None:
    from animate.timeline import load

    examples = shipped()
    width = max(map(len, examples), default=0)
    for name, path in examples.items():
        timeline = load(path, {"speaker": "none"})
        print(f"{name:<{width}}  {timeline.duration:3.0f} s  {timeline.title}")
    print("\nCopy one here with: petalreel new NAME")


def _find(example: str) -> tuple[str, str, Path | None]:
    """Return the name and the text of the new timeline, and its file if it is a shipped one."""
    from animate import locations

    if locations.is_location_file(example):
        return *locations.import_zoom(example), None
    path = Path(example)
    if path.suffix.lower() in ("", ".toml"):
        examples = shipped()
        name = choose(path.stem, examples, "example")
        return name, examples[name].read_text(encoding="utf-8"), examples[name]
    from animate.film.metadata import recover

    return path.stem, recover(path), None
