"""Numbers that stay with keys, chapters and marks while the text around them changes.

A field in the page belongs to such a number, and so never writes into a table that has taken its index.
"""

import itertools

from animate.preview.messages import Message

_MOST_PAIRS = 100_000


class Identities:
    """It remembers the last outline, so that the entries of the next one can keep their numbers."""

    def __init__(self) -> None:
        self._known: list[Message] = []
        self._numbers = itertools.count(1)

    def assign(self, entries: list[Message]) -> None:
        """Give each of an outline's entries the `id` that it had in the last outline, or else a new one."""
        for table in {new["table"] for new in entries}:
            olds, news = (
                [each for each in side if each["table"] == table] for side in (self._known, entries)
            )
            # Many entries may be alike, so those before and after the change are matched by their order.
            for end in (0, -1):
                while olds and news and olds[end]["written"] == news[end]["written"]:
                    news.pop(end)["id"] = olds.pop(end)["id"]
            _pair(olds, news)
        for new in entries:
            new["id"] = new.get("id") or next(self._numbers)
        self._known = entries


def _pair(olds: list[Message], news: list[Message]) -> None:
    """Hand the ids of entries that have changed to those that have the most in common with them."""
    if len(olds) * len(news) > _MOST_PAIRS:
        return
    taken = set()
    for old, new in sorted(itertools.product(olds, news), key=lambda pair: -_likeness(*pair)):
        is_free = old["id"] not in taken and "id" not in new
        if is_free and (_likeness(old, new) or len(olds) == len(news) == 1):
            new["id"] = old["id"]
            taken.add(old["id"])


def _likeness(old: Message, new: Message) -> int:
    shared = sum(new["written"].get(name) == value for name, value in old["written"].items())
    return shared + (old["at"] == new["at"]) + (old["written"] == new["written"])
