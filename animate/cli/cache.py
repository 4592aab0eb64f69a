"""Show or clear the cache of finished segments, spoken lines and compiled kernels.

PETALREEL_CACHE moves it, and PETALREEL_CACHE_GB sets its limit.
"""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--clear", action="store_true", help="empty it; renders under way are not harmed")


def run(args: argparse.Namespace) -> None:
    from animate.caching import home
    from animate.film import cache

    if args.clear:
        cache.trim(0)
    print(f"{home()}: {cache.size_bytes() / 1e6:,.1f} MB of at most {cache.limit_bytes() / 1e9:g} GB")
