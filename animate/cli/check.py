"""Check a timeline and summarise it, without drawing anything."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the timeline")
    parser.add_argument("--json", action="store_true", help="print every frame's parameters as JSON")
    parser.add_argument(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="such as alpha=-3; may be repeated"
    )


def run(args: argparse.Namespace) -> None:
    from animate.timeline import load, read_setting, summary, vet

    timeline = load(args.file, dict(map(read_setting, args.set)))
    vet(timeline)
    for line in summary.json_lines(timeline) if args.json else summary.text_lines(timeline):
        print(line)
