"""The words of superstable orbits of x ← 1/x² + μ, and the μ that each word names.

Such an orbit runs 0, ∞, μ, ..., 0. Its word has L or R for each negative or positive point from μ on.
"""

import math
from collections.abc import Iterator
from decimal import Context, Decimal, localcontext
from itertools import chain
from typing import Any

from animate.errors import InputError
from animate.theory.checks import whole

MAX_BUD = 1000
MAX_PERIOD = 2**20
MAX_DIGITS = 1000
_MAX_LETTERS = 4096
_SIDE = {"L": -1, "0": 0, "R": 1}


def word(period: int, doublings: int = 0) -> str:
    """Return the word of the real bud of `period`, after that many period doublings."""
    period = whole(period, "the bud's period", 2, MAX_BUD)
    most = (MAX_PERIOD // period).bit_length() - 1
    letters = "L" * (period - 2)
    for k in range(1, whole(doublings, f"the number of doublings of period {period}", 0, most) + 1):
        letters += ("LR" if k % 2 else "RR") + letters
    return letters


def lift(word: str, mu: Any) -> Any:
    """Run the orbit backwards from 0 along `word`, in mpmath. A superstable μ lifts to itself."""
    import mpmath  # Every frame imports this package, and none of them lifts a word.

    _check_letters(word)
    mu, x = mpmath.mpf(str(mu) if isinstance(mu, Decimal) else mu), mpmath.mpf(0)
    for letter in reversed(word):
        if x <= mu:
            raise InputError(
                f"no orbit at μ = {mpmath.nstr(mu, 15)} reaches 0 along this word",
                "Take μ nearer to superstable(word).",
            )
        x = _SIDE[letter] / mpmath.sqrt(x - mu)
    return x


def superstable(word: str, digits: int = 20) -> Decimal:
    """Return the μ whose orbit spells `word` and then lands on 0, to `digits` decimal places."""
    digits = whole(digits, "digits", 1, MAX_DIGITS)
    _check_letters(word)
    if len(word) > _MAX_LETTERS:
        raise InputError(
            f"the word has {len(word)} letters, and the limit is {_MAX_LETTERS}",
            "Use cascade() for doublings.",
        )
    if not _admissible(word):
        raise InputError(
            f"no superstable orbit has the word {word[:40]!r}",
            "μ is the least point of its orbit, so no tail of the word may lie to the left of the whole.",
        )
    with localcontext(Context(prec=digits + 20)):
        return round(bisect(word, digits + 10), digits)


def orbit(mu: Decimal) -> Iterator[Decimal]:
    """Yield μ and its images, up to the pole. Decimal's compiled arithmetic makes long cycles quick."""
    x = mu
    while x:
        yield x
        x = 1 / (x * x) + mu
    yield x


def bisect(word: str, digits: int) -> Decimal:
    """Return the word's μ by bisection in the order of words, which needs no first guess."""
    if not word:
        return Decimal(0)
    low, high = Decimal(-2), Decimal(0)
    for _ in range(math.ceil(digits * math.log2(10))):
        middle = (low + high) / 2
        if _compare(((x > 0) - (x < 0) for x in orbit(middle)), word) < 0:
            low = middle
        else:
            high = middle
    return high


def _compare(sides: Iterator[int], word: str) -> int:
    """Return a negative number if the point whose orbit visits `sides` lies left of the word's point."""
    direction = 1
    for side, letter in zip(sides, word + "0", strict=False):
        if side != _SIDE[letter]:
            return direction * (side - _SIDE[letter])
        if letter == "R":
            direction = -direction  # The map falls on the right of the pole, and so reverses order.
    return 0


def _admissible(word: str) -> bool:
    """Tell whether μ comes out as the least point of the cycle, as the image of ∞ must."""
    tails = (chain(map(_SIDE.__getitem__, word[k:]), [0]) for k in range(1, len(word) + 1))
    return all(_compare(tail, word) > 0 for tail in tails)


def _check_letters(word: str) -> None:
    if not isinstance(word, str) or set(word) - {"L", "R"}:
        raise InputError(f"{str(word)[:40]!r} is not a word", 'Write the letters L and R only, as in "LLRL".')
