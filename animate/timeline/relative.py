"""Times that use the names of keys, such as `"birth + 1"`."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from animate import limits
from animate.errors import InputError
from animate.parsing.expression import CONSTANTS, FUNCTIONS
from animate.parsing.kinds import String
from animate.parsing.spelling import plain_signs, refuse_lookalikes, shown, unknown

LONGEST_NAME = 60

_NAME = r"[^\W\d]\w*+(?:[ -]\w++)*+"
# A number with a unit or in the form of a clock, any other number with the word after it, or a name.
_PART = re.compile(
    r"(?P<time>[0-9]++(?::[0-9.]++)++|[0-9.]++ ?(?:ms|s|secs?|seconds?|mins?|minutes?)\b)"
    rf"|[0-9.]++ *+\w*+|(?P<words>{_NAME})"
)
_BIRTH = re.compile(r"birth *\(([^()]*)\)")
_CALL = re.compile(r"(birth|cue|end) *\(([^()]*)\)")


def end_of(voice: str) -> str:
    """Return the name of the time at which this voice ends."""
    return f"end({voice})"


def cue_named(number: int) -> str:
    """Return the name of the time at which the cue of this number starts."""
    return f"cue({number})"


def birth_number(name: str) -> int | None:
    """Return the n of a name such as "birth(2)", or None for the name of a key."""
    if not (found := _BIRTH.fullmatch(name)):
        return None
    if not re.fullmatch(r" *[1-9][0-9]{0,8} *", found[1]):
        raise InputError(f"{shown(name)} names no birth", 'Number them from 1, as in "birth(1)".')
    return int(found[1])


def read_key_name(value: Any) -> str:
    name = String().read(value).strip()
    limits.check_count(len(name), LONGEST_NAME, "characters in a name", "Shorten it.")
    if not re.fullmatch(_NAME, name):
        remedy = 'Start with a letter, and use letters, digits, _, - and spaces, as in "first petal".'
        raise InputError(f"{shown(value)} cannot name a key", remedy)
    if all(_is_arithmetic(word) or word.isdigit() for word in re.split("[ -]", name)):
        raise InputError(f"{shown(value)} already has a meaning in expressions", "Choose another name.")
    return name


def _is_arithmetic(word: str) -> bool:
    return word.lower() in ("t", "π", "τ", *CONSTANTS, *FUNCTIONS)


@dataclass(frozen=True)
class RelativeTime:
    """An expression in which a key's name stands for that key's time, and `birth(n)` for that of a birth.

    So do a voice's name, `end(name)` and `cue(n)` for theirs. Where a key is itself named birth or cue,
    `birth(2)` is twice its time, as it is for any other name.
    """

    text: str

    @classmethod
    def within(cls, value: Any) -> "RelativeTime | None":
        """Return `value` as a relative time if it is text with a word that can only be a key's name."""
        if not isinstance(value, str) or len(value) > limits.EXPRESSION_LENGTH:
            return None
        refuse_lookalikes(value)
        text = String().read(plain_signs(value)).strip()
        words = (word for part in _PART.finditer(text) for word in re.split("[ -]", part["words"] or ""))
        named = any(word and not word[0].isdigit() and not _is_arithmetic(word) for word in words)
        return cls(text) if named else None

    def names(self, known: Collection[str]) -> list[str]:
        """Return the names that it uses, each of which is a birth or must be `known`."""
        used: list[str] = []

        def note(name: str) -> str:
            used.append(name)
            return name

        self._rewritten(known, note, str)
        return used

    def renamed(self, names: Mapping[str, str]) -> str:
        return self._rewritten(names, lambda name: names.get(name, name), str)

    def arithmetic(self, times: Mapping[str, float], read_time: Callable[[str], float]) -> str:
        """Return the expression with plain seconds in place of each name, and of each time such as "1:30"."""
        return self._rewritten(times, lambda name: f"({times[name]!r})", lambda t: f"({read_time(t)!r})")

    def _rewritten(
        self, known: Collection[str], for_name: Callable[[str], str], for_time: Callable[[str], str]
    ) -> str:
        pieces, position = [], 0
        while part := _PART.search(self.text, position):
            pieces.append(self.text[position : part.start()])
            if (call := _CALL.match(self.text, part.start())) and (name := _called(call, known)):
                pieces.append(for_name(name))
                position = call.end()
                continue
            taken = _leading_name(part["words"], known) if part["words"] else part[0]
            pieces.append(for_time(taken) if part["time"] else for_name(taken) if taken in known else taken)
            position = part.start() + len(taken)
        return "".join(pieces) + self.text[position:]


def _called(call: re.Match[str], known: Collection[str]) -> str | None:
    """Return the name that a call such as "end( intro )" stands for, or None if it starts with a key's."""
    word, argument = call[1], call[2].strip()
    if (name := f"{word}({argument})") in known:
        return name
    if word in known:
        return None
    if word == "birth":
        return f"birth({birth_number(name)})"
    others = [each[len(word) + 1 : -1] for each in known if each.startswith(f"{word}(")]
    if word == "cue":
        count = f"Number the cues from 1 to {len(others)}."
        remedy = count if others else 'Write subtitles = "talk.srt" under [video].'
        raise InputError(f"there is no {shown(name)}", remedy)
    error = unknown(argument, others[:200], "voice")
    raise InputError(error.fault, error.remedy if others else "Give a [[voice]] this name.")


def _leading_name(words: str, known: Collection[str]) -> str:
    """Return the longest name that `words` starts with, since the hyphen of "birth-1" may be a minus sign."""
    ends = [gap.start() for gap in re.finditer("[ -]|$", words)]
    for end in reversed(ends):
        if words[:end] in known and words[end : end + 1] != " ":
            return words[:end]
    if _is_arithmetic(words[: ends[0]]):
        return words[: ends[0]]
    error = unknown(words, list(known)[:200], "key name")
    if words == "birth":
        raise InputError(
            error.fault, 'For the first birth of a group, write "birth(1)". Or name a key "birth".'
        )
    remedy = f"Write seconds, or give a [[key]] the line name = {shown(words)}."
    raise InputError(error.fault, error.remedy if error.remedy.endswith("?") else remedy)
