"""How the commands' text reaches a terminal, a pipe or a file."""

import codecs
import io
import re
import sys
import unicodedata
import warnings

from animate.errors import RenderWarning

_HANDLER = "petalreel-spell-out"
_SIGNS = {"−": "-", "×": "x", "→": "->", "←": "<-", "≤": "<=", "≥": ">=", "∞": "inf"}


def print_in_any_encoding() -> None:
    """Spell out what a stream's encoding lacks. A pipe on Windows has a code page, often without α or π."""
    codecs.register_error(_HANDLER, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def show_warnings_plainly() -> None:
    """Print each distinct warning once, as one line without a place in the source."""
    shown: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            print(f"warning: {message}", file=sys.stderr)

    warnings.simplefilter("always", RenderWarning)
    warnings.showwarning = show
    if sys.unraisablehook is sys.__unraisablehook__:
        sys.unraisablehook = _report_unless_broken_pipe


def _report_unless_broken_pipe(unraisable: "sys.UnraisableHookArgs") -> None:
    """Keep quiet about the pipe to an encoder that Ctrl-C has ended, which imageio leaves unclosed."""
    if not isinstance(unraisable.exc_value, BrokenPipeError):
        sys.__unraisablehook__(unraisable)


def _spell_out(error: UnicodeError) -> tuple[str | bytes, int]:
    """Return what to write for the first character that a codec cannot encode, and where to go on."""
    assert isinstance(error, UnicodeEncodeError)
    character, resume = error.object[error.start], error.start + 1
    if "\udc80" <= character <= "\udcff":
        # A byte of a file's name that was not text goes out as it came in.
        return character.encode("ascii", "surrogateescape"), resume
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, "")):
        name = greek[2].lower().replace("lamda", "lambda")
        return name if greek[1] == "SMALL" else name.title(), resume
    return _SIGNS.get(character) or character.encode("ascii", "backslashreplace").decode(), resume
