"""Names and signs as people type or paste them, and hints for those that we cannot take."""

import difflib
import re
import unicodedata
from collections.abc import Collection

from animate.errors import InputError

_SYNONYMS = {"α": "alpha", "φ": "phi", "ϕ": "phi", "centre": "center"}
_SYNONYMS |= dict.fromkeys(["color", "colors", "colour", "colours"], "palette")

_MINUS_SIGNS = "\u2010\u2011\u2012\u2013\u2212"
_ODD_SPACES = "\u00a0\u2002\u2003\u2007\u2009\u202f\u3000"
_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"
_PLAIN_SIGNS = str.maketrans(
    _MINUS_SIGNS + _ODD_SPACES, "-" * len(_MINUS_SIGNS) + " " * len(_ODD_SPACES), _INVISIBLE
)


def plain_signs(text: str) -> str:
    """`text` with the minus signs and spaces of word processors turned into those of a keyboard."""
    return text.translate(_PLAIN_SIGNS)


def standard_name(name: str) -> str:
    """The one spelling of a name: `Alpha` and `α` are `alpha`, `Max-Period` is `max_period`."""
    name = re.sub("[- ]", "_", plain_signs(name).strip().lower())
    return _SYNONYMS.get(name, name)


def _letters(name: str) -> str:
    return standard_name(name).replace("_", "").replace("colour", "color")


def choose(name: str, known: Collection[str], what: str) -> str:
    """The member of `known` that `name` spells, or an error that suggests the nearest."""
    if name in known:
        return name
    by_letters = {_letters(member): member for member in known}
    if _letters(name) in by_letters:
        return by_letters[_letters(name)]
    refuse_lookalikes(name)
    raise unknown(name, known, what)


def unknown(name: str, known: Collection[str], what: str) -> InputError:
    near = difflib.get_close_matches(standard_name(name[:80]), list(known), n=1)
    remedy = f"Did you mean '{near[0]}'?" if near else f"Choose from: {', '.join(known)}."
    return InputError(f"unknown {what} {shown(name)}", remedy)


def refuse_lookalikes(text: str) -> None:
    """Name a character that looks like punctuation of the format but is not."""
    if found := re.search("[‘’‚“”„«»]", text):
        raise InputError(f"{found[0]} is a curly quote", "Type straight quotes: \" or '.")
    if found := re.search("[\uff01-\uff5e、。【】「」]", text):
        plain = unicodedata.normalize("NFKC", found[0])
        wanted = plain if plain.isascii() else "the plain ASCII sign"
        raise InputError(f"{found[0]} is a full-width character", f"Type {wanted} in its place.")


def refuse_decimal_comma(text: str) -> None:
    if found := re.fullmatch(r"\s*([-+]?\d+),(\d+)\s*s?", text[:80]):
        whole, rest = found.groups()
        raise InputError(
            f"the comma in {whole},{rest} could be a decimal point, a thousands mark or a list",
            f"Write {whole}.{rest}, {whole}{rest} or [{whole}, {rest}].",
        )


def shown(value: object) -> str:
    """A user's value, short enough for a message."""
    if isinstance(value, bool):
        return str(value).lower()
    try:
        text = repr(value)
    except (ValueError, RecursionError):  # Python refuses to print thousands of digits or levels.
        return "a huge value"
    return text if len(text) <= 60 else f"{text[:57]}..."


def plain_word(value: str) -> str:
    """A short value such as `720p` in lower case, with plain signs and no spaces round it."""
    refuse_lookalikes(value)
    return plain_signs(value).strip().lower()
