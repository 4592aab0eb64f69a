"""Which symbols of one formula become which of the next.

Runs of symbols that look alike in both are paired first, the longest before the others. A run may cross
others only if it means something by itself, as a term does and a lone plus sign or a subscript does not.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

_OPENING, _CLOSING = "([{⟨⌊⌈", ")]}⟩⌋⌉"
RELATIONS = frozenset("=≠<>≤≥⩽⩾≡≈≃≅∼∝≪≫∈∉⊂⊆⊃⊇→↦⟶⟼⇒⇔⟹⟺≔")
_RIGID = 0.3
"""Neighbours stay one run while the gap between them changes by less than this, in ems."""
_SCRIPT = 0.9
"""A symbol that is smaller than this share of the largest is in a script."""
_OTHER_DEPTH = 0.45
"""What a symbol is worth that goes into brackets or out of them, beside one that does not."""
_SHORTEST_COPY = 3


class Symbol(NamedTuple):
    """A glyph, some words, or with no `text` a rule. `at` and `size` are in ems."""

    text: str
    at: complex
    size: float


class Pair(NamedTuple):
    """The places of one symbol in the two formulas. Those of one `run` move as one."""

    old: int
    new: int
    run: int


class _Formula:
    def __init__(self, symbols: Sequence[Symbol]) -> None:
        self.symbols, self.counts = symbols, Counter(symbol.text for symbol in symbols)
        self.depths = list(depths(symbols))
        largest = max((symbol.size for symbol in symbols), default=1)
        self.in_script = [symbol.size < _SCRIPT * largest for symbol in symbols]
        self.partners: dict[int, int] = {}

    def is_whole(self, start: int, stop: int) -> bool:
        """Say whether a run leaves none of its scripts behind, and takes no other symbol's."""
        sizes = [symbol.size for symbol in self.symbols[start : stop + 1]]
        keeps_scripts = stop == len(self.symbols) or sizes[-1] >= _SCRIPT * sizes[0]
        return keeps_scripts and sizes[0] >= _SCRIPT * max(sizes[: stop - start])

    def bounds_for(self, index: int) -> tuple[float, float]:
        """Return where the nearest paired symbols on either side of this one lie in the other formula."""
        before = next((self.partners[n] for n in reversed(range(index)) if n in self.partners), -1)
        later = (self.partners[n] for n in range(index + 1, len(self.symbols)) if n in self.partners)
        return before, next(later, float("inf"))


def depths(symbols: Sequence[Symbol]) -> Iterator[int]:
    """Yield for each symbol the number of brackets round it. A bracket lies outside its own pair."""
    depth = 0
    for text, _, _ in symbols:
        depth = max(depth - (len(text) == 1 and text in _CLOSING), 0)
        yield depth
        depth += len(text) == 1 and text in _OPENING


def main_relation(symbols: Sequence[Symbol]) -> int | None:
    """Return the place of the sign by which a formula is aligned: its first = or else its first relation."""
    formula = _Formula(symbols)
    places = [
        n
        for n, symbol in enumerate(symbols)
        if symbol.text in RELATIONS and not formula.depths[n] and not formula.in_script[n]
    ]
    return next((n for n in places if symbols[n].text == "="), places[0] if places else None)


def matched(old: Sequence[Symbol], new: Sequence[Symbol]) -> list[Pair]:
    """Return the symbols that stay or glide. One may be paired twice, where a term is copied or collected."""
    first, second = _Formula(old), _Formula(new)
    pairs: list[Pair] = []

    def take(i: int, j: int, length: int) -> None:
        run = len(pairs)
        for n in range(length):
            pairs.append(Pair(i + n, j + n, run))
            first.partners.setdefault(i + n, j + n)
            second.partners.setdefault(j + n, i + n)

    def rank(i: int, j: int, length: int) -> tuple[float, float, int, int, int]:
        worth = sum(1 if first.depths[i + n] == second.depths[j + n] else _OTHER_DEPTH for n in range(length))
        is_same_size = abs(old[i].size / new[j].size - 1) < 0.05
        return -worth * (1 if is_same_size else 0.6), abs(old[i].at - new[j].at), i, j, length

    runs = list(_common_runs(old, new))
    i, j = main_relation(old), main_relation(new)
    if i is not None and j is not None and old[i].text == new[j].text:
        take(i, j, 1)
    queue = [rank(*run) for run in runs]
    heapq.heapify(queue)
    while queue:
        *_, i, j, length = heapq.heappop(queue)
        free = [i + n not in first.partners and j + n not in second.partners for n in range(length)]
        if not all(free):
            parts = list(_stretches(free))
        elif _may_move(first, second, i, j, length):
            take(i, j, length)
            continue
        else:  # A term within the run may still go alone.
            parts = [(0, length - 1), (1, length - 1)] if 1 < length < 40 else []
        for start, count in parts:
            heapq.heappush(queue, rank(i + start, j + start, count))
    for *_, i, j, length in sorted(rank(*run) for run in runs if run[2] >= _SHORTEST_COPY):
        for formula, start in ((second, j), (first, i)):
            for offset, count in _stretches([start + n not in formula.partners for n in range(length)]):
                if term := _term(first, second, i + offset, j + offset, count):
                    take(*term)
    return _with_whole_brackets(pairs, first, second)


def _common_runs(old: Sequence[Symbol], new: Sequence[Symbol]) -> Iterator[tuple[int, int, int]]:
    """Yield the starts and the length of each longest run of the same symbols in the same arrangement."""

    def continues(i: int, j: int) -> bool:
        if not (0 < i < len(old) and 0 < j < len(new)):
            return False
        (a, b), (c, d) = old[i - 1 : i + 1], new[j - 1 : j + 1]
        moved = abs((b.at - a.at) / a.size - (d.at - c.at) / c.size)
        return (a.text, b.text) == (c.text, d.text) and moved < _RIGID

    places = defaultdict(list)
    for j, symbol in enumerate(new):
        places[symbol.text].append(j)
    for i, symbol in enumerate(old):
        for j in places[symbol.text]:
            if not continues(i, j):
                yield i, j, next(n for n in range(1, len(old) + 1) if not continues(i + n, j + n))


def _stretches(flags: Sequence[bool]) -> Iterator[tuple[int, int]]:
    """Yield the start and the length of each stretch of true flags."""
    start = 0
    for index, flag in enumerate([*flags, False]):
        if not flag:
            yield from [(start, index - start)] * (index > start)
            start = index + 1


def _may_move(first: _Formula, second: _Formula, i: int, j: int, length: int) -> bool:
    texts = [symbol.text for symbol in first.symbols[i : i + length]]
    is_whole = first.is_whole(i, i + length) and second.is_whole(j, j + length)
    is_unique = first.counts[texts[0]] == second.counts[texts[0]] == 1
    has_letter = any(map(_has_letter, texts))
    if is_whole and ((has_letter and length > 1) or (is_unique and any(map(str.isalnum, texts)))):
        return _is_balanced(texts) or length > 5 or _keeps_order(first, second, i, j, length)
    is_same_kind = first.in_script[i] == second.in_script[j]
    if is_whole and has_letter and is_same_kind:
        return True
    # A script goes nowhere without what it is written on, unless it stands where the old one stood.
    if (
        first.in_script[i]
        and not has_letter
        and not (i + length in first.partners or i - 1 in first.partners)
    ):
        return False
    return is_same_kind and _keeps_order(first, second, i, j, length)


def _keeps_order(first: _Formula, second: _Formula, i: int, j: int, length: int) -> bool:
    (low, _), (_, high) = first.bounds_for(i), first.bounds_for(i + length - 1)
    (other_low, _), (_, other_high) = second.bounds_for(j), second.bounds_for(j + length - 1)
    return low < j < high and other_low < i < other_high


def _term(first: _Formula, second: _Formula, i: int, j: int, length: int) -> tuple[int, int, int] | None:
    """Return a run without the operators at its ends, if what is left is a term that is worth following."""
    texts = [symbol.text for symbol in first.symbols[i : i + length]]
    start = next((n for n, text in enumerate(texts) if text.isalnum() or text in _OPENING), length)
    stop = next((n + 1 for n in reversed(range(length)) if texts[n].isalnum() or texts[n] in _CLOSING), 0)
    is_term = (
        stop - start >= _SHORTEST_COPY and any(map(_has_letter, texts)) and _is_balanced(texts[start:stop])
    )
    if is_term and first.is_whole(i + start, i + stop) and second.is_whole(j + start, j + stop):
        return i + start, j + start, stop - start
    return None


def _has_letter(text: str) -> bool:
    return any(map(str.isalpha, text))


def _is_balanced(texts: Sequence[str]) -> bool:
    return sum((text in set(_OPENING)) - (text in set(_CLOSING)) for text in texts) == 0


def _with_whole_brackets(pairs: list[Pair], first: _Formula, second: _Formula) -> list[Pair]:
    """Drop each bracket that would travel without its other half."""
    halves = [_halves(first.symbols), _halves(second.symbols)]
    kept = {(pair.old, pair.new) for pair in pairs}

    def is_sound(pair: Pair) -> bool:
        others = halves[0].get(pair.old), halves[1].get(pair.new)
        stays = abs(first.symbols[pair.old].at - second.symbols[pair.new].at) < 0.01
        return None in others or others in kept or stays

    return list(filter(is_sound, pairs))


def _halves(symbols: Sequence[Symbol]) -> dict[int, int]:
    """Return for each bracket the place of the one that it forms a pair with."""
    found, opened = {}, []
    for index, (text, _, _) in enumerate(symbols):
        if text in set(_OPENING):
            opened.append(index)
        elif text in set(_CLOSING) and opened:
            found[index] = other = opened.pop()
            found[other] = index
    return found
