"""Which symbols of one formula become which of the next.

Runs of symbols that look alike in both are paired first, the longest before the others. A run may cross
others only if it means something by itself, as a term does and a lone plus sign or a subscript does not.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

_OPENING, _CLOSING = frozenset("([{⟨⌊⌈"), frozenset(")]}⟩⌋⌉")
_BARS = frozenset("|‖∥")
_RELATIONS = frozenset("=≠<>≤≥⩽⩾≡≈≃≅∼∝≪≫∈∉⊂⊆⊃⊇→↦⟶⟼⇒⇔⟹⟺≔")
_RIGID = 0.3
"""Neighbours stay one run while the gap between them changes by less than this, in ems."""
_SCRIPT = 0.9
"""A symbol that is smaller than this share of the largest is in a script."""
_OTHER_DEPTH = 0.45
"""What a symbol is worth that goes into brackets or out of them, beside one that does not."""
_SHORTEST_COPY, _LONGEST_TRIMMED = 3, 8

_Run = tuple[int, int, int]


class Symbol(NamedTuple):
    """A glyph, some words, or with no `text` a rule. `at` and `size` are in ems."""

    text: str
    at: complex
    size: float


class SymbolPair(NamedTuple):
    """The places of one symbol in the two formulas. Those of one `run` move as one."""

    old: int
    new: int
    run: int
    passes: bool
    """Whether it changes places with others."""


class _Formula:
    def __init__(self, symbols: Sequence[Symbol]) -> None:
        self.symbols, self.texts = symbols, [symbol.text for symbol in symbols]
        self.depths, self.levels = list(_depths(symbols)), list(_levels(symbols))
        self.partners: dict[int, int] = {}

    def is_whole(self, start: int, stop: int) -> bool:
        """Say whether a run leaves none of its scripts behind, and takes no other symbol's."""
        sizes = [symbol.size for symbol in self.symbols[start : stop + 1]]
        keeps_scripts = stop == len(self.symbols) or sizes[-1] >= _SCRIPT * sizes[0]
        return keeps_scripts and sizes[0] >= _SCRIPT * max(sizes[: stop - start])

    def unpaired(self, text: str) -> list[int]:
        return [n for n, each in enumerate(self.texts) if each == text and n not in self.partners]


def _levels(symbols: Sequence[Symbol]) -> Iterator[int]:
    """Yield 0 for a symbol of full size, 1 for one in a superscript, and -1 for one in a subscript."""
    largest, base = max((symbol.size for symbol in symbols), default=1), 0.0
    for _, at, size in symbols:
        base = at.imag if size >= _SCRIPT * largest else base
        yield 0 if size >= _SCRIPT * largest else 1 if at.imag < base else -1


def _depths(symbols: Sequence[Symbol]) -> Iterator[int]:
    """Yield for each symbol the number of brackets round it. A bracket lies outside its own pair."""
    depth = 0
    for text, _, _ in symbols:
        depth = max(depth - (text in _CLOSING), 0)
        yield depth
        depth += text in _OPENING


def main_relation(symbols: Sequence[Symbol]) -> int | None:
    """Return the place of the sign by which a formula is aligned: its first = or else its first relation."""
    formula = _Formula(symbols)
    places = [
        n
        for n, symbol in enumerate(symbols)
        if symbol.text in _RELATIONS and not formula.depths[n] and not formula.levels[n]
    ]
    return next((n for n in places if symbols[n].text == "="), places[0] if places else None)


def matched(old: Sequence[Symbol], new: Sequence[Symbol]) -> list[SymbolPair]:
    """Return the symbols that stay or glide. One may be paired twice, where a term is copied or collected."""
    matching, runs = _Matching(_Formula(old), _Formula(new)), list(_common_runs(old, new))
    i, j = main_relation(old), main_relation(new)
    if i is not None and j is not None and old[i].text == new[j].text:
        matching.take(i, j, 1)
    matching.pair_runs(runs)
    matching.pair_leftovers()
    matching.pair_copies(runs)
    matching.pair_factors()
    return _with_whole_brackets(matching.pairs, old, new)


class _Matching:
    """Pairs as they are found. A run is its starts `i` and `j` in the two formulas, and its length."""

    def __init__(self, old: _Formula, new: _Formula) -> None:
        self.old, self.new = old, new
        self.pairs: list[SymbolPair] = []
        self._anchors: list[tuple[int, int]] = []
        """The starts of the runs that pass no others."""

    def take(self, i: int, j: int, length: int) -> None:
        run = len(self.pairs)
        passes = not self._keeps_order(i, j) or i in self.old.partners or j in self.new.partners
        if not passes:
            self._anchors.append((i, j))
        for n in range(length):
            self.pairs.append(SymbolPair(i + n, j + n, run, passes))
            self.old.partners.setdefault(i + n, j + n)
            self.new.partners.setdefault(j + n, i + n)

    def pair_runs(self, runs: Sequence[_Run]) -> None:
        queue = sorted((self._rank(*run), run) for run in runs)
        while queue:
            _, (i, j, length) = heapq.heappop(queue)
            free = [i + n not in self.old.partners and j + n not in self.new.partners for n in range(length)]
            if not all(free):
                parts = list(_stretches(free))
            elif self._may_move(i, j, length):
                self.take(i, j, length)
                continue
            else:  # A part of the run may still go alone.
                parts = [(0, length - 1), (1, length - 1)] if 1 < length <= _LONGEST_TRIMMED else []
            for start, count in parts:
                part = i + start, j + start, count
                heapq.heappush(queue, (self._rank(*part), part))

    def pair_leftovers(self) -> None:
        """Pair a letter that is the last of its kind on both sides, even if it gains or loses a script.

        The last rule is paired too, if it has not far to go.
        """
        match self.old.unpaired(""), self.new.unpaired(""):
            case [i], [j] if abs(self.old.symbols[i].at - self.new.symbols[j].at) < 2:
                self.pairs.append(SymbolPair(i, j, len(self.pairs), passes=False))
        for text in filter(_has_letter, dict.fromkeys(self.old.texts)):
            match self.old.unpaired(text), self.new.unpaired(text):
                case [i], [j] if not self.old.levels[i] and not self.new.levels[j]:
                    if self.old.is_whole(i, i + 1) or self.new.is_whole(j, j + 1):
                        self.take(i, j, 1)

    def pair_copies(self, runs: Sequence[_Run]) -> None:
        """Let a term that is repeated come from its like, and one that is dropped join its like."""
        for i, j, length in sorted((r for r in runs if r[2] >= _SHORTEST_COPY), key=lambda r: self._rank(*r)):
            for formula, start in ((self.new, j), (self.old, i)):
                for offset, count in _stretches([start + n not in formula.partners for n in range(length)]):
                    if term := self._term(i + offset, j + offset, count):
                        self.take(*term)

    def pair_factors(self) -> None:
        """Follow a letter that is taken out of a bracket from each of its terms, or multiplied into each."""
        for outer, inner in ((self.new, self.old), (self.old, self.new)):
            for opening, closing in _halves(outer.symbols).items():
                factor = opening - 1
                if not (
                    0 < opening < closing and factor in outer.partners and _has_letter(outer.texts[factor])
                ):
                    continue
                for n in inner.unpaired(outer.texts[factor]):
                    beside = (inner.partners.get(n + side, -1) for side in (-1, 1))
                    is_factor = inner.is_whole(n, n + 1) and inner.depths[n] == outer.depths[factor]
                    if is_factor and any(opening < other < closing for other in beside):
                        self.take(*((n, factor) if outer is self.new else (factor, n)), 1)

    def _rank(self, i: int, j: int, length: int) -> tuple[float, float]:
        """Return a key that puts the better run first, and then the one with less far to go."""
        old, new = self.old, self.new
        worth = sum(1 if old.depths[i + n] == new.depths[j + n] else _OTHER_DEPTH for n in range(length))
        worth *= 1 if old.levels[i] == new.levels[j] else _OTHER_DEPTH
        return -worth, abs(old.symbols[i].at - new.symbols[j].at)

    def _keeps_order(self, i: int, j: int) -> bool:
        return all((old < i) == (new < j) for old, new in self._anchors)

    def _may_move(self, i: int, j: int, length: int) -> bool:
        old, new, texts = self.old, self.new, self.old.texts[i : i + length]
        is_level = old.levels[i] == new.levels[j]
        if is_level and self._keeps_order(i, j):
            return True
        if not (old.is_whole(i, i + length) and new.is_whole(j, j + length) and _is_balanced(texts)):
            return False
        if length > 1:  # A term, or a fraction of numbers.
            return any(map(_has_letter, texts)) or (texts[0].isdigit() and texts[-1] == "")
        if min(old.levels[i], new.levels[j]) < 0 or (old.levels[i] and is_level):
            return False
        # An exponent may come down as a factor, if there is no doubt which one it becomes.
        is_unique = old.texts.count(texts[0]) == new.texts.count(texts[0]) == 1
        return texts[0].isalnum() and (is_unique or (is_level and _has_letter(texts[0])))

    def _term(self, i: int, j: int, length: int) -> _Run | None:
        """Return a run without the operators at its ends, if that leaves a term worth following."""
        texts = self.old.texts[i : i + length]
        start = next((n for n, text in enumerate(texts) if text.isalnum() or text in _OPENING), length)
        stop = next((n + 1 for n in reversed(range(length)) if texts[n].isalnum() or texts[n] in _CLOSING), 0)
        if (
            stop - start < _SHORTEST_COPY
            or not any(map(_has_letter, texts))
            or not _is_balanced(texts[start:stop])
        ):
            return None
        if texts[start] in _OPENING and all(map(str.isalnum, texts[start + 1 : stop - 1])):
            return None  # This is the argument of a function, and means nothing without it.
        is_whole = self.old.is_whole(i + start, i + stop) and self.new.is_whole(j + start, j + stop)
        return (i + start, j + start, stop - start) if is_whole else None


def _common_runs(old: Sequence[Symbol], new: Sequence[Symbol]) -> Iterator[_Run]:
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
            if index > start:
                yield start, index - start
            start = index + 1


def _has_letter(text: str) -> bool:
    return any(map(str.isalpha, text))


def _is_balanced(texts: Sequence[str]) -> bool:
    return sum((text in _OPENING) - (text in _CLOSING) for text in texts) == 0


def _with_whole_brackets(
    pairs: list[SymbolPair], old: Sequence[Symbol], new: Sequence[Symbol]
) -> list[SymbolPair]:
    """Drop each bracket that would travel without its other half."""
    halves = [_halves(old), _halves(new)]
    kept = {(pair.old, pair.new) for pair in pairs}

    def is_sound(pair: SymbolPair) -> bool:
        others = halves[0].get(pair.old), halves[1].get(pair.new)
        stays = abs(old[pair.old].at - new[pair.new].at) < 0.01
        return None in others or others in kept or stays

    return list(filter(is_sound, pairs))


def _halves(symbols: Sequence[Symbol]) -> dict[int, int]:
    """Return for each bracket or bar the place of the one that it forms a pair with."""
    found, opened, bars = {}, list[int](), dict[tuple[str, int], int]()
    for index, (text, _, _) in enumerate(symbols):
        other = None
        if text in _OPENING:
            opened.append(index)
        elif text in _CLOSING and opened:
            other = opened.pop()
        elif text in _BARS:  # A bar closes the last of its kind within the same brackets.
            kind = text, opened[-1] if opened else -1
            if (other := bars.pop(kind, None)) is None:
                bars[kind] = index
        if other is not None:
            found[index], found[other] = other, index
    return found
