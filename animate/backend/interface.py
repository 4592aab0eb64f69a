"""What the renderer may ask of a device."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple, TypeVar

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.backend import compiling
from animate.errors import RenderError

Tree = TypeVar("Tree")
Item = TypeVar("Item")


class Partition(NamedTuple):
    """The lanes of a block in a new order: those that are kept, and then the others backwards."""

    lanes: Array
    kept_count: Array


@dataclass(frozen=True)
class Backend(ABC):
    """A device, and the way to run programs on it.

    The first methods are called from Python. The others are called within a program, while it is traced.
    A *row* is a one-dimensional array, and `rows` may be any tree of them. A *block* is a row of `block`
    elements, each of which is a *lane*. A *place* is an index into a row.
    """

    device: Any = field(repr=False)
    tiles: int
    """How many tiles make a batch, which one launch works on."""
    block: int
    """How many orbits step together."""

    unroll: ClassVar[int]
    """How many costly steps a loop takes in each turn."""
    in_lockstep: ClassVar[bool]
    """Whether the orbits of a block share each look-up in a table, because a gather for each is slow."""
    mirrors_pixels: ClassVar[bool]
    """Whether copying a mirror image on the host is faster than making its pixels on the device."""
    growth: ClassVar[int]
    """The factor between the sizes that a large table may have. Each size is compiled for."""
    spares: ClassVar[int]
    """How many workspaces each thread keeps for its next launches."""
    options: ClassVar[tuple[dict[str, Any], ...]]
    """Sets of options for XLA. The first that it accepts is used."""

    _local: threading.local = field(default_factory=threading.local, init=False, repr=False, compare=False)

    def launch(
        self, function: Callable[..., Any], static: Hashable, *arrays: Any, double: bool = False
    ) -> Any:
        """Run `function(self, static, *arrays)`, and leave its results on the device.

        It is compiled once for each `static`, which must determine the shapes and types of the arrays and
        have the same `repr` in every process. An argument that is named `scratch` is used up: a result of
        the same shape takes over its memory. The call releases Python's lock.
        """
        return compiling.launch(function, (self, static), arrays, self.device, double, self.options)

    def workspace(self, key: Hashable, make: Callable[[], Tree]) -> Tree:
        """Take the arrays that this thread last gave to `recycle` under the key, or else make them."""
        spare = self._kept().pop(key, None)
        return make() if spare is None else spare

    def recycle(self, key: Hashable, arrays: Any) -> None:
        """Keep arrays for `workspace`, since clearing new ones can take longer than a launch."""
        kept = self._kept()
        kept[key] = arrays
        if len(kept) > self.spares:
            del kept[next(iter(kept))]

    def _kept(self) -> dict[Hashable, Any]:
        return vars(self._local).setdefault("workspaces", {})

    @contextmanager
    def explaining_failures(self) -> Iterator[None]:
        """Turn XLA's report that the device is out of memory into an error with a remedy."""
        try:
            yield
        except jax.errors.JaxRuntimeError as error:
            if "RESOURCE_EXHAUSTED" not in str(error):
                raise
            remedy = "Close other programs that use it, or try a smaller --size or --device cpu."
            raise RenderError(
                f"the device ({self.device.device_kind}) ran out of memory. {remedy}"
            ) from error

    def batches(self, tiles: list[Item]) -> list[list[Item]]:
        """Cut a list with an item for each tile into batches."""
        return [tiles[first : first + self.tiles] for first in range(0, len(tiles), self.tiles)]

    def capacity(self, needed: int, least: int) -> int:
        """Return the smallest size of table, from `least` upwards, that holds `needed` entries."""
        while least < needed:
            least *= self.growth
        return least

    @abstractmethod
    def each(self, function: Callable[[Item], Tree], items: Iterable[Item]) -> list[Tree]:
        """Call a function that launches programs on each item, in the way that keeps the device busiest."""

    @abstractmethod
    def put(self, arrays: Tree) -> Tree:
        """Move NumPy arrays that many launches will read to the device."""

    @abstractmethod
    def storage(self, length: int) -> Any:
        """Make a row of int32 for `write` to fill."""

    @abstractmethod
    def write(self, storage: Any, values: Any, starts: list[int], length: int) -> Any:
        """Write the bits of each run of `length` values at its start. The storage given is used up."""

    @abstractmethod
    def indices(self, mask: Any) -> tuple[Any, int]:
        """Return a row of the mask's length that begins with its non-zero places, and their number."""

    @abstractmethod
    def patch(self, rows: int, columns: int) -> tuple[int, int]:
        """Return the rows and columns of pixels that one launch makes of a picture of this shape."""

    @abstractmethod
    def fused(self, function: Callable[..., Tree], *inputs: Any, state: Any = ()) -> Tree:
        """Call `function(*inputs, *state)` as one piece of code, which changes its `state` in place.

        The methods below are for use within such a function, which must not scatter or sort by other means.
        """

    @abstractmethod
    def stored(self, function: Callable[..., Tree], *arrays: Any) -> Tree:
        """Call a function, and keep its result in memory so that its readers do not each compute it again."""

    @abstractmethod
    def vmap(self, function: Callable[..., Tree], *rows: Any) -> Tree:
        """Apply a function of one element to a block."""

    @abstractmethod
    def map(self, function: Callable[..., Tree], *rows: Any, count: Any = None, into: Any = None) -> Tree:
        """Apply a function of one element to long rows, or at least to the first `count` elements.

        Given rows to write `into`, the function takes its old element of those as its last argument.
        """

    @abstractmethod
    def each_tile(self, function: Callable[..., Tree], *rows: Any) -> Tree:
        """Apply a function of one tile's rows to rows that hold a batch of tiles, one after another."""

    @abstractmethod
    def scatter(self, rows: Tree, places: Array, values: Any, count: Array) -> Tree:
        """Return the rows with the first `count` values at their places."""

    @abstractmethod
    def partition(self, kept: Array) -> Partition:
        """Order the lanes of a block so that those in the mask come first."""

    @abstractmethod
    def append(self, queue: Tree, length: Array, block: Any, order: Partition) -> Tree:
        """Return the queue with the block's kept lanes added after its first `length` entries.

        No more than a whole block is written, so a queue can be packed into itself.
        """

    @abstractmethod
    def scatter_others(self, rows: Tree, places: Array, values: Any, order: Partition, count: Array) -> Tree:
        """Scatter the values of those among a block's first `count` lanes that are not kept."""

    @abstractmethod
    def argsort(self, order: Array, key_of: Callable[[Array], Array], count: Array, keys: int) -> Array:
        """Return `order` with the numbers below `count` at its start, sorted by keys below `keys`."""

    def padded(
        self, values: Array, start: tuple[int, ...], shape: tuple[int, ...], filling: Any = 0
    ) -> Array:
        """Return an array of this shape that holds the values from `start` on."""
        # Unless it is stored before and after, XLA asks of each entry whether it is a value or filling.
        array = self.stored(lambda filling: jnp.full(shape, filling, values.dtype), filling)
        return self.stored(lambda array: array, lax.dynamic_update_slice(array, values, start))

    def repeat(self, body: Callable[[Tree], Tree], state: Tree, end: Array, most: int | None = None) -> Tree:
        """Apply `body` until it has counted the state's first entry up to `end`, or a little beyond.

        A turn of the loop holds `unroll` copies of the body, or `most` if that is fewer.
        """
        traced_once = jax.jit(body)

        def turn(state: Tree) -> Tree:
            for _ in range(min(self.unroll, most or self.unroll)):
                state = traced_once(state)
            return state

        return lax.while_loop(lambda state: state[0] < end, turn, state)  # type: ignore[index]


def when(condition: Array, change: Callable[[Tree], Tree], state: Tree) -> Tree:
    """Change the state if the condition holds. Unlike `lax.cond`, a loop of one turn has XLA copy nothing."""
    return lax.fori_loop(np.int32(0), condition.astype(np.int32), lambda _, state: change(state), state)


def count_of(mask: Array) -> Array:
    """Count the true entries of a mask, as a sum of int32, which XLA vectorises."""
    return mask.astype(np.int32).sum(dtype=np.int32)


def any_of(mask: Array) -> Array:
    """Return `mask.any()`, which XLA itself does not vectorise."""
    return count_of(mask) > 0
