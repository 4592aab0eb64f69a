"""A caption's text: prose, `$maths$` and `{live}` values.

A dollar sign is text unless it pairs up as in `$x$` or `$ x $`, so "$5 or $6" is; `\\$` always is. Braces
are text unless they hold the name of a live value; `{{alpha}}` always is. In maths, write `{ t }` for the
letter in braces.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from animate import limits
from animate.errors import InputError
from animate.model.marks.live import FIGURE_SPACE, Live, WrittenNumber, read_live, write
from animate.model.marks.unicode_maths import to_unicode
from animate.model.scene import Scene

Piece = str | Live | WrittenNumber

_BODY = r"(?:\\.|[^$\\])+?"
_MATHS = re.compile(rf"\\\$|\$\$({_BODY})\$\$|\$((?! ){_BODY}(?<! )| {_BODY} )\$(?![0-9])", re.DOTALL)
_FIELD = r"\{(?P<word>\w+)(?::(?P<format>[^{}\s]*))?\}"
_PROSE_FIELD = re.compile(r"\{(?P<doubled>\{\w+(?::[^{}\s]*)?\})\}|" + _FIELD)
_MATHS_FIELD = re.compile(r"\\(?:text[a-z]*|math[a-z]+|operatorname)\{\w+\}|\\.|" + _FIELD)
_ESCAPES = {"\b": "b", "\t": "t", "\n": "n", "\f": "f", "\r": "r"}


@dataclass(frozen=True)
class Span:
    """A stretch of prose, or of maths without its dollar signs."""

    pieces: tuple[Piece, ...]
    maths: bool = False


@dataclass(frozen=True)
class Text:
    spans: tuple[Span, ...]

    @property
    def is_live(self) -> bool:
        return any(isinstance(piece, Live) for span in self.spans for piece in span.pieces)

    def sample(self) -> "Text":
        """With a stand-in for each live value, for checking without a scene."""
        return self._filled(lambda live: WrittenNumber("0"))

    def at(self, time_s: float) -> "Text":
        """With `{t}` written out. A frame holds no time, so this is done when a mark is made."""
        return self._filled(
            lambda live: WrittenNumber(write(time_s, live.format)) if live.name == "t" else live
        )

    def of(self, scene: Scene) -> "Text":
        """With the scene's values written out; `at` comes first."""
        return self._filled(lambda live: live.of(scene))

    def plain(self, scene: Scene) -> str:
        """As one would type it without markup, such as `α ≤ −5.00`; `at` comes first."""
        parts = (
            to_unicode(_joined(s, "{%s}")) if s.maths else _joined(s, "%s") for s in self.of(scene).spans
        )
        return "".join(parts).replace(FIGURE_SPACE, "")

    def _filled(self, fill: Callable[[Live], Piece]) -> "Text":
        return Text(
            tuple(
                Span(tuple(fill(p) if isinstance(p, Live) else p for p in span.pieces), span.maths)
                for span in self.spans
            )
        )


def parse_text(source: str) -> Text:
    """Check all that needs no font. Maths and glyphs are checked by `check_text`."""
    if len(source) > limits.CAPTION_LENGTH:
        raise InputError(f"the text has {len(source)} characters", f"Keep to {limits.CAPTION_LENGTH}.")
    source = unicodedata.normalize("NFC", source.replace("\r\n", "\n"))
    spans = []
    for stretch, maths in _stretches(source):
        _refuse_controls(stretch, maths)
        if stretch:
            spans.append(Span(tuple(piece for piece in _pieces(stretch, maths) if piece), maths))
    return Text(tuple(spans))


def plain_text(source: str) -> str:
    """Notes or a title with its maths as plain Unicode. It reads no live values and never raises."""
    return "".join(to_unicode(stretch) if maths else stretch for stretch, maths in _stretches(source))


def _stretches(source: str) -> Iterator[tuple[str, bool]]:
    done = 0
    for match in _MATHS.finditer(source):
        if maths := match[1] or match[2]:
            yield source[done : match.start()].replace("\\$", "$"), False
            yield maths.strip(" "), True
            done = match.end()
    yield source[done:].replace("\\$", "$"), False


def _pieces(stretch: str, maths: bool) -> Iterator[Piece]:
    done = 0
    for match in (_MATHS_FIELD if maths else _PROSE_FIELD).finditer(stretch):
        live = read_live(match["word"], match["format"], maths) if match["word"] else None
        if piece := live or match.groupdict().get("doubled"):
            yield stretch[done : match.start()]
            yield piece
            done = match.end()
    yield stretch[done:]


def _refuse_controls(stretch: str, maths: bool) -> None:
    for character in stretch:
        if unicodedata.category(character) in ("Cc", "Cs") and (maths or character != "\n"):
            fault = f"the text holds the control character U+{ord(character):04X}"
            if letter := _ESCAPES.get(character):
                remedy = f"Double quotes turn \\{letter} into it: put text with backslashes in single quotes."
                raise InputError(fault, remedy)
            raise InputError(fault, "Remove it.")


def _joined(span: Span, around_numbers: str) -> str:
    return "".join(
        around_numbers % p.written if isinstance(p, WrittenNumber) else str(p) for p in span.pieces
    )
