"""Names and signs as people type or paste them, and hints for those that we cannot take."""

import difflib
import re
import unicodedata
from collections.abc import Collection
from itertools import islice

from animate.errors import InputError
from animate.parsing.synonyms import SYNONYMS, hint, letters

_LISTED = 50
"""The most names that a message lists."""

_SPELLINGS = {"α": "alpha", "φ": "phi", "ϕ": "phi", "centre": "center"}
_SPELLINGS |= dict.fromkeys(["color", "colors", "colour", "colours"], "palette")

_MINUS_SIGNS = "\u2010\u2011\u2012\u2013\u2212"
_ODD_SPACES = "\u00a0\u2002\u2003\u2007\u2009\u202f\u3000"
_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"
_PLAIN_SIGNS = str.maketrans(
    _MINUS_SIGNS + _ODD_SPACES, "-" * len(_MINUS_SIGNS) + " " * len(_ODD_SPACES), _INVISIBLE
)


def plain_signs(text: str) -> str:
    """Return `text` with the minus signs and spaces of word processors turned into a keyboard's."""
    return text.translate(_PLAIN_SIGNS)


def _respelt(name: str) -> str:
    name = re.sub("[- ]", "_", plain_signs(name).strip().lower())
    return _SPELLINGS.get(name, name)


def standard_name(name: str) -> str:
    """Return our spelling of a name: `alpha` for `Alpha`, `α` or `power`, `max_period` for `Max-Period`."""
    name = _respelt(name)
    return SYNONYMS.get(letters(name), name)


def choose(name: str, known: Collection[str], what: str) -> str:
    """Return the member of `known` that `name` spells or means. Otherwise the error says what to write."""
    if name in known:
        return name
    by_letters = {letters(_respelt(member)): member for member in known}
    if member := by_letters.get(letters(_respelt(name))):
        return member
    if member := _by_last_part(known).get(SYNONYMS.get(letters(_last_part(name)), "")):
        return member
    refuse_lookalikes(name)
    raise unknown(name, known, what)


def _last_part(name: str) -> str:
    """Return what follows a name's last dot: `fps` for the `video.fps` of `--set`."""
    return _respelt(name.rpartition(".")[2])


def _by_last_part(known: Collection[str]) -> dict[str, str]:
    return {member.rpartition(".")[2]: member for member in known}


class ForeignWord(InputError):
    """An unknown name that another program uses. Its remedy is known to fit, where others are guesses."""


def unknown(name: str, known: Collection[str], what: str) -> InputError:
    fault = f"unknown {what} {shown(name)}"
    if advice := hint(_last_part(name[:80]), _by_last_part(known)):
        return ForeignWord(fault, advice)
    # A slip in a synonym, such as `max_itr`, is nearer to that synonym than to any name of ours.
    meanings = {word: ours for word, ours in SYNONYMS.items() if ours in known} | {
        each: each for each in known
    }
    if near := difflib.get_close_matches(_respelt(name[:80]), list(meanings), n=1):
        return InputError(fault, f"Did you mean '{meanings[near[0]]}'?")
    more = f" and {len(known) - _LISTED:,} more" if len(known) > _LISTED else ""
    return InputError(fault, f"Choose from: {', '.join(islice(known, _LISTED))}{more}.")


def refuse_lookalikes(text: str) -> None:
    """Refuse a character that looks like punctuation of the format but is not."""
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
    """Return a user's value, short enough for a message."""
    if isinstance(value, bool):
        return str(value).lower()
    try:
        text = repr(value)
    except (ValueError, RecursionError):  # Python refuses to print thousands of digits or levels.
        return "a huge value"
    return text if len(text) <= 60 else f"{text[:57]}..."


def plain_word(value: str) -> str:
    """Return a short value such as `720p` in lower case, with plain signs and no spaces round it."""
    refuse_lookalikes(value)
    return plain_signs(value).strip().lower()
