"""The progress bar of long work."""

import sys

from tqdm import tqdm


def progress_bar(title: str, unit: str, total: int, quiet: bool, done: int = 0) -> tqdm:
    """Return a bar on the error stream that counts `total` of `unit`. A log file gets few lines."""
    return tqdm(
        desc=title,
        total=total,
        initial=done,
        unit=unit,
        smoothing=0.05,  # Frames differ much in cost, so the time left follows a long average.
        mininterval=0.1 if sys.stderr.isatty() else 5,
        dynamic_ncols=True,
        disable=quiet,
    )
