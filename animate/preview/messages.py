"""Messages between server and page, and queues that keep only the latest of them."""

import asyncio
from collections.abc import AsyncIterator, Awaitable
from typing import Any, Generic, TypeVar

Message = dict[str, Any]
"""What travels between server and page as JSON. Its `type` says what it is."""

_Value = TypeVar("_Value")
_Result = TypeVar("_Result")


class Latest(Generic[_Value]):
    """A queue of one, in which a newer value replaces an older."""

    _value: _Value

    def __init__(self) -> None:
        self._full = asyncio.Event()

    def put(self, value: _Value) -> None:
        self._value = value
        self._full.set()

    async def take(self) -> _Value:
        await self._full.wait()
        self._full.clear()
        return self._value

    async def comes_within(self, seconds: float) -> bool:
        try:
            async with asyncio.timeout(seconds):
                return await self._full.wait()
        except TimeoutError:
            return False

    async def unless_replaced(self, work: Awaitable[_Result], patience_s: float) -> _Result | None:
        """Await `work`, but cancel it if a newer value is waiting once `patience_s` has passed."""
        working, newer = asyncio.ensure_future(work), asyncio.ensure_future(self._full.wait())
        try:
            await asyncio.wait([working], timeout=patience_s)
            await asyncio.wait([working, newer], return_when=asyncio.FIRST_COMPLETED)
            return working.result() if working.done() else None
        finally:
            working.cancel()
            newer.cancel()
            await asyncio.wait([working])


class MessageBoard:
    """The latest message of each type, for any number of subscribers, however late they come."""

    def __init__(self) -> None:
        self._messages: dict[str, Message] = {}
        self._changed = asyncio.Event()

    def post(self, message: Message) -> None:
        self._messages[message["type"]] = message
        self._changed.set()
        self._changed = asyncio.Event()

    async def subscribe(self) -> AsyncIterator[Message]:
        seen: dict[str, Message] = {}
        while True:
            changed = self._changed
            for kind, message in list(self._messages.items()):
                if seen.get(kind) is not message:
                    seen[kind] = message
                    yield message
            await changed.wait()
