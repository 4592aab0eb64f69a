"""Check a timeline for all that a render would refuse or warn of, and summarise it."""

import argparse

from animate.cli.options import add_set_option, loaded


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the timeline")
    parser.add_argument("--json", action="store_true", help="print every frame's parameters as JSON")
    add_set_option(parser)


def run(args: argparse.Namespace) -> None:
    from animate.film.blanks import quick_blank_reason, warn_of_blanks
    from animate.film.review import review
    from animate.model.settings import RenderSettings
    from animate.timeline import summary

    timeline = loaded(args)
    times, video = timeline.times(), timeline.video
    review(timeline, times)
    settings = RenderSettings(video.size, video.samples, device="cpu")
    warn_of_blanks(timeline, times, lambda n: timeline.frame(times[n]), settings, quick_blank_reason)
    for line in summary.json_lines(timeline) if args.json else summary.text_lines(timeline):
        print(line)
