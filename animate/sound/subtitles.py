"""SRT and WebVTT files, read and written with pysubs2, and cues cut into lines short enough to read."""

import html
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

from animate.decoding import citing, foreign_text, read_bytes
from animate.errors import InputError

Cue = tuple[float, float, str]
"""Start and stop in seconds, and plain text."""

ENDINGS = (".srt", ".vtt")
_TIMES = "Write the times of a cue like 00:01:02,500 --> 00:01:04,000."
_LIKE_TIMES = re.compile(
    r"\s*+(?:[\d:]+:\d\d[,.:]?\d*\s*[-–—]+\s*>|[\d:,.]++\s*+-->[\s\d:,.]*$|\d+:\d\d:\d\d[,.]\d+\W+\d+:\d\d)"
)
_WITHOUT_HOURS = re.compile(r"(?<![\d:])(?=\d\d?:\d\d[.,]\d)")
_WHOLE_SECONDS = re.compile(r"(?<=\d:\d\d)(?![\d:,.])")
_TAG = re.compile(
    r"<rt>[^<]*</rt>|</?(?:[ibusc]|ruby)(?:\.[\w.-]*)?>|</?(?:font|v|lang|span)(?:[. ][^<>]*)?>"
    r"|<\d+:[\d:.]+>|\{\\[^{}]*\}|[\x00-\x08\x0b-\x1f\x7f-\x9f\u2060\ufeff]",
    re.IGNORECASE,
)
_UNSAFE = re.compile(r"\\(?=[hnN])|<(?=[^<]*>)|\{(?=\\|\w:)|--(?=>)")
_JOINER = "\u2060"
# A line may end at a space, or between two characters of a script that has no spaces.
_WORD = re.compile(r"[「『（]*[\u2e80-\u9fff][、。，！？：；」』）ー]* *|[^ \u2e80-\u9fff]+ *")


class ReadCue(NamedTuple):
    """A cue that was read from a file."""

    start: float
    stop: float
    text: str
    line: int
    """The number of the line that holds its times."""


def read_subtitles(path: Path) -> list[ReadCue]:
    """Return the cues of an SRT or WebVTT file in its own order, as plain text without styles."""
    with citing(path):
        text = foreign_text(read_bytes(path, "subtitle"))
        is_vtt = text.lstrip().startswith("WEBVTT")
        cues = [_cue(block, line, is_vtt) for line, block in _blocks(text.split("\n"), is_vtt)]
        if not cues:
            raise InputError("the file holds no cue", f"Name an SRT or WebVTT file. {_TIMES}")
        return cues


def _blocks(lines: list[str], is_vtt: bool) -> Iterator[tuple[int, list[str]]]:
    """Yield the number of each line of times, and the cue that starts there.

    pysubs2 reads only the times. Given a file, it takes WebVTT's notes and a mistyped line of times for words
    of the cue before.
    """
    starts = [n for n, line in enumerate(lines) if _LIKE_TIMES.match(line)]
    for start, end in pairwise([*starts, len(lines)]):
        block = lines[start:end]
        if is_vtt and "" in block:
            block = block[: block.index("")]
        elif end < len(lines) and block[-1].strip("\ufeff \t").isdigit():
            block.pop()
        yield start + 1, block


def _cue(block: list[str], line: int, is_vtt: bool) -> ReadCue:
    from pysubs2.time import TIMESTAMP, timestamp_to_ms

    stamps = TIMESTAMP.findall(_WITHOUT_HOURS.sub("00:", _WHOLE_SECONDS.sub(",000", block[0])))
    if len(stamps) != 2:
        raise InputError("these times cannot be read", _TIMES, str(line))
    start, stop = (timestamp_to_ms(stamp) / 1000 for stamp in stamps)
    if stop < start:
        raise InputError("this cue ends before it starts", _TIMES, str(line))
    text = _TAG.sub("", "\n".join(block[1:]))
    rows = (" ".join(row.split()) for row in (html.unescape(text) if is_vtt else text).split("\n"))
    plain = unicodedata.normalize("NFC", "\n".join(filter(None, rows)))
    return ReadCue(start, stop, plain, line)


def written(cues: Iterable[Cue], ending: str) -> str:
    """Return the text of a file with one of the `ENDINGS`, in which no word can be taken for markup."""
    import pysubs2

    file = pysubs2.SSAFile()
    for start, stop, text in cues:
        # SRT has no escapes, so a character of no width breaks up what looks like a tag or a time.
        safe = _UNSAFE.sub(rf"\g<0>{_JOINER}", html.escape(text, quote=False) if ending == ".vtt" else text)
        file.append(pysubs2.SSAEvent(start=round(1000 * start), end=round(1000 * stop), text=safe))
    return file.to_string(ending[1:], keep_ssa_tags=True)


def between(cues: Iterable[Cue], start_s: float, duration_s: float) -> list[Cue]:
    """Return the cues that show in a clip, on the clip's clock and in whole milliseconds."""
    cut = (
        (round(max(start - start_s, 0), 3), round(min(stop - start_s, duration_s), 3), text)
        for start, stop, text in cues
    )
    return sorted({cue for cue in cut if cue[0] < cue[1]})


def one_at_a_time(cues: Sequence[Cue]) -> Iterator[Cue]:
    """Yield ordered cues so that none overlap, as an MP4's track needs. Those that did share a cue."""
    waiting, showing = list(reversed(cues)), list[Cue]()
    for start, stop in pairwise(sorted({t for cue in cues for t in cue[:2]})):
        while waiting and waiting[-1][0] <= start:
            showing.append(waiting.pop())
        if showing := [cue for cue in showing if cue[1] > start]:
            yield start, stop, "\n".join(cue[2] for cue in showing)


def readable(cue: Cue, columns: int) -> Iterator[Cue]:
    """Yield a cue as cues of at most two lines of so many `columns`, which share its time by length."""
    start, stop, text = cue
    rows = [row.strip() for row in text.splitlines() if row.strip()]
    if len(rows) <= 2 and all(_width(row) <= columns for row in rows):
        if rows:
            yield start, stop, "\n".join(rows)
        return
    words = [part for word in _WORD.findall(" ".join(rows)) for part in _chopped(word, columns)]
    pages = ["\n".join(lines) for lines in _pages(words, columns)]
    ends = list(accumulate(map(_width, pages), initial=0))
    times = [start + (stop - start) * end / ends[-1] for end in ends]
    yield from zip(times, times[1:], pages, strict=False)


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return len(text.rstrip()) + wide - sum(map(bool, map(unicodedata.combining, text)))


def _chopped(word: str, columns: int) -> list[str]:
    step = len(word) if _width(word) <= columns else columns // 2
    return [word[n : n + step] for n in range(0, len(word), step)]


def _pages(words: list[str], columns: int) -> list[list[str]]:
    """Return the lines of each cue. Words that do not fit in one are divided at their best break."""
    widths = list(accumulate((_width(word) + word.endswith(" ") for word in words), initial=0))
    if _width(whole := "".join(words)) <= columns:
        return [[whole.strip()]]

    def awkwardness(n: int) -> float:
        """Count how far a break before word `n` is from the middle. One after a stop is worth a detour."""
        sign = words[n - 1].rstrip(" \"'”’)」")[-1:] or " "
        bonus = 0.4 if sign in ".!?。！？" else 0.2 if sign in ",;:，、；：" else 0
        in_formula = any(unicodedata.category(each) == "Sm" for each in (sign, words[n][0]))
        return abs(widths[n] / widths[-1] - 0.5) - bonus + 0.3 * in_formula

    breaks = sorted(range(1, len(words)), key=awkwardness)
    for n in breaks if widths[-1] <= 2 * columns + 2 else ():
        lines = ["".join(words[:n]).strip(), "".join(words[n:]).strip()]
        if max(map(_width, lines)) <= columns:
            return [lines]
    return _pages(words[: breaks[0]], columns) + _pages(words[breaks[0] :], columns)
