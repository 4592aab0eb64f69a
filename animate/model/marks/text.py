r"""A caption's text: LaTeX's prose and `$maths$`, with `{live}` and `{= calculated}` values.

Braces are text unless they hold the name of a live value; `{{alpha}}` always is. In maths, write `{ t }`
for the letter in braces.
"""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from animate import limits
from animate.errors import InputError
from animate.model.marks.live import (
    FIGURE_SPACE,
    Calculation,
    Called,
    Live,
    WrittenNumber,
    read_calculation,
    read_live,
    write,
)
from animate.model.marks.markup import MarkupRun, read_markup
from animate.model.marks.resting import resting as short_form
from animate.model.marks.styles import PLAIN, TextStyle
from animate.model.marks.unmeasured import Areas, ViewArea, Waiting, areas_in, measured
from animate.model.scene import Scene
from animate.parsing.kinds import String, called
from animate.tex.dialect import GROUP
from animate.tex.plain import as_script, to_unicode
from animate.tex.preamble import Preamble, Supplied, written

Piece = str | Live | Calculation | WrittenNumber

_FIELD = (
    r"\{(?:(?P<word>\w+)(?::(?P<format>[^{}\s]*))?|=(?P<expression>[^{}:]*)(?::(?P<its_format>[^{}]*))?)\}"
)
_LONGEST_FIELD = 80
_PROSE_FIELD = re.compile(r"\{(?P<doubled>\{(?:\w+(?::[^{}\s]*)?|=[^{}]*)\})\}|" + _FIELD)
_TAKES_A_WORD = (
    r"\\(?:text[a-z]*|math[a-z]+|operatorname\*?|begin|end|emph|mbox|label|(?:short)?intertext)\{\w+\}"
)
_MATHS_FIELD = re.compile(rf"{_TAKES_A_WORD}|\\.|{_FIELD}")
_AFTER_MACRO = re.compile(rf"\\[A-Za-z]+(?:\[[^][]*\]|{GROUP})*\Z")
"""In prose, what follows is an argument of a macro from the preamble."""
_WANTS_AN_ARGUMENT = re.compile(
    rf"""(?: [\^_]
           | \\(?!(?:approx|sim|simeq|equiv|[lgn]eq?|to|mapsto|times|cdot|pm|q?quad|colon)\b) [A-Za-z]+
           | \\(?:[a-z]*frac|[dt]?binom|overset|underset|stackrel|textcolor) \s* {GROUP}
           | \\sqrt\[[^]]*\]
         ) \s* \Z""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Span:
    """A stretch of prose in one style, or of maths without its delimiters."""

    pieces: tuple[Piece, ...]
    maths: bool = False
    display: bool = False
    """Whether this is maths in display style, on a line of its own."""
    style: TextStyle = PLAIN


@dataclass(frozen=True)
class Text(Waiting):
    spans: tuple[Span, ...]
    unread: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """What looks like TeX but cannot be set as TeX, such as an unknown macro in prose."""

    @property
    def is_live(self) -> bool:
        return any(isinstance(piece, Live | Calculation) for span in self.spans for piece in span.pieces)

    @property
    def calculations(self) -> list[Calculation]:
        return [piece for span in self.spans for piece in span.pieces if isinstance(piece, Calculation)]

    @property
    def characters(self) -> str:
        """All that is written out so far, with maths as its source."""
        return "".join(piece for span in self.spans for piece in span.pieces if isinstance(piece, str))

    @property
    def may_mean_letter_t(self) -> bool:
        """Whether the clock stands where TeX wants braces anyway, as in `e^{t}`."""
        return any(isinstance(p, Live) and p.may_be_letter for span in self.spans for p in span.pieces)

    def called(self, time_s: float) -> "Text":
        """Return the text that a Python function gives at this time, if this one stands for a function."""
        match self.spans:
            case (Span(pieces=(Called(function=function),)),):
                return read_words(called(function, time_s))
        return self

    def sample(self) -> "Text":
        """Return the text with a stand-in for each live value, for checking without a scene."""
        return self.calculated(lambda _: WrittenNumber("0"))._filled(lambda live: WrittenNumber("0"))

    def calculated(self, calculate: Callable[[Calculation], "WrittenNumber | Text"]) -> "Text":
        """Write out each `{= expression}`. One that gives a text is set in the style around it."""
        if not self.calculations:
            return self
        spans: list[Span] = []
        for span in self.spans:
            pieces: list[Piece] = []
            for piece in span.pieces:
                found = calculate(piece) if isinstance(piece, Calculation) else piece
                if not isinstance(found, Text):
                    pieces.append(found)
                    continue
                if span.maths:
                    raise InputError(
                        "a chapter's title or a panel's letter is no number",
                        "Put it outside the dollar signs.",
                    )
                inner = (
                    replace(each, style=span.style) if each.style == PLAIN else each for each in found.spans
                )
                spans += [replace(span, pieces=tuple(pieces)), *inner]
                pieces = []
            spans.append(replace(span, pieces=tuple(pieces)))
        return Text(tuple(span for span in spans if span.pieces))

    def areas(self) -> Iterator[ViewArea]:
        return areas_in(tuple(span.pieces for span in self.spans))

    def measured(self, areas: Areas) -> "Text":
        return Text(tuple(replace(span, pieces=measured(span.pieces, areas)) for span in self.spans))

    def at(self, time_s: float) -> "Text":
        """Write out `{t}`. A frame holds no time, so this is done when a mark is made."""
        return self._filled(
            lambda live: WrittenNumber(write(time_s, live.format)) if live.name == "t" else live
        )

    def of(self, scene: Scene, resting: Collection[str] = ()) -> "Text":
        """Write out the scene's values, after `at`. `resting` names those that never move."""

        def number_of(live: Live) -> WrittenNumber:
            number = live.of(scene)
            short = short_form(live, scene) if live.brief and live.name in resting else None
            return WrittenNumber(short) if short else number

        return self._filled(number_of)

    def plain(self, scene: Scene) -> str:
        """Return the text, after `at`, as one would type it without markup, such as `α ≤ −5.00`."""
        return "".join(map(_plain, self.of(scene).spans))

    def _filled(self, fill: Callable[[Live], Piece]) -> "Text":
        return Text(
            tuple(
                replace(span, pieces=tuple(fill(p) if isinstance(p, Live) else p for p in span.pieces))
                for span in self.spans
            )
        )


def parse_text(source: str) -> Text:
    """Check all that needs no font. Maths, colours and glyphs are checked by `check_text`."""
    if len(source) > limits.CAPTION_LENGTH:
        raise InputError(f"the text has {len(source)} characters", f"Keep to {limits.CAPTION_LENGTH}.")
    source = unicodedata.normalize("NFC", source.replace("\r\n", "\n"))
    _refuse_controls(source)
    runs, unread = read_markup(source)
    spans = (Span(tuple(filter(None, _pieces(each))), each.maths, each.display, each.style) for each in runs)
    return Text(tuple(spans), unread)


def with_macros(source: str, preamble: Preamble) -> str:
    """Return `source` with the macros of `preamble` written out. Their own braces hold no live value."""
    tokens = preamble.expand(source)
    for index in reversed(range(len(tokens))):
        if isinstance(tokens[index], Supplied) and tokens[index] == "{" and _opens_field(tokens, index):
            tokens.insert(index + 1, r"\relax")
    return source if "".join(tokens) == source else written(tokens)


def _opens_field(tokens: list[str], index: int) -> bool:
    if not (field := re.match(_FIELD, "".join(tokens[index : index + _LONGEST_FIELD]))):
        return False
    with suppress(InputError):
        return bool(_field(field, in_maths=False))
    return True


def read_words(value: object) -> Text:
    """Read a mark's text, which in a program may be a function of the time."""
    if callable(value):
        return Text((Span((Called(function=value),)),))
    return parse_text(String().read(value))


def fixed_text(source: str) -> Text:
    """Read notes or a title, which have markup and no live values. It never raises."""
    runs, _ = read_markup(source)
    return Text(tuple(Span((each.source,), each.maths, style=each.style) for each in runs))


def plain_text(source: str) -> str:
    """Return notes or a title without markup, with maths as Unicode."""
    return "".join(map(_plain, fixed_text(source).spans))


def _pieces(run: MarkupRun) -> Iterator[Piece]:
    source, done = run.source, 0
    fields = _MATHS_FIELD if run.maths else _PROSE_FIELD
    for match in () if run.literal else fields.finditer(source):
        if piece := _field(match, run.maths) or match.groupdict().get("doubled"):
            yield source[done : match.start()]
            yield piece
            done = match.end()
    yield source[done:]


def _field(match: re.Match[str], in_maths: bool) -> Live | Calculation | None:
    def is_argument() -> bool:
        return in_maths and bool(_WANTS_AN_ARGUMENT.search(match.string, 0, match.start()))

    if match["expression"]:
        format = match["its_format"] and match["its_format"].strip()
        return read_calculation(match["expression"], format, in_maths, is_argument())
    if not in_maths and match["word"] and _AFTER_MACRO.search(match.string, 0, match.start()):
        return None
    live = read_live(match["word"], match["format"], in_maths) if match["word"] else None
    return replace(live, may_be_letter=True) if live and match[0] == "{t}" and is_argument() else live


def _refuse_controls(source: str) -> None:
    for character in source:
        if unicodedata.category(character) in ("Cc", "Cs") and character not in "\n\t":
            raise InputError(f"the text holds the control character U+{ord(character):04X}", "Remove it.")


def _plain(span: Span) -> str:
    if span.maths:
        return to_unicode("".join(p.tex if isinstance(p, WrittenNumber) else str(p) for p in span.pieces))
    parts = (p.written if isinstance(p, WrittenNumber) else str(p) for p in span.pieces)
    prose = "".join(parts).replace(FIGURE_SPACE, "")
    return as_script(prose, span.style.rise > 0) if span.style.rise else prose
