"""Unicode's bidirectional algorithm. A level is even for left to right, and odd for right to left."""

import itertools
import unicodedata
from collections.abc import Iterable
from typing import TypeVar

Item = TypeVar("Item")


def levels(paragraph: str) -> list[int]:
    """Return each character's level. The first letter decides which way the paragraph runs."""
    if not any(unicodedata.bidirectional(c) in ("R", "AL", "RLE", "RLO", "RLI") for c in paragraph):
        return [0] * len(paragraph)
    from fpdf.bidi import BidiParagraph

    characters = BidiParagraph(paragraph).get_characters_with_embedding_level()
    found = {character.character_index: character.embedding_level for character in characters}
    # Invisible controls, such as a joiner, get no level. Each stays with the character before it.
    level = characters[0].embedding_level if characters else 0
    return [level := found.get(index, level) for index in range(len(paragraph))]


def from_left_to_right(line: Iterable[tuple[Item, int]]) -> list[Item]:
    """Return a line's items as they stand on the page, given each with its level in the order of reading."""
    items = list(line)
    for level in range(max((level for _, level in items), default=0), 0, -1):
        groups = itertools.groupby(items, lambda item, level=level: item[1] >= level)  # type: ignore[misc]
        items = [item for turned, group in groups for item in list(group)[:: -1 if turned else 1]]
    return [item for item, _ in items]
