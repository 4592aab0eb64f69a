"""Measuring points by perturbation: the reference orbits' tables, and the launches that read them."""

import math
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from animate import limits
from animate.errors import InputError
from animate.formulas.power import PowerFormula
from animate.formulas.power_map import Map
from animate.formulas.power_perturbation import addend_changes, reference_rows
from animate.formulas.power_reference import Points, Reference
from animate.kernel import deep_waves, skips
from animate.kernel.perturbed import ROW_WIDTH, Addend, DeepProgram, DeepTask, Offsets, Tables
from animate.kernel.references import reference_points
from animate.kernel.state import Program
from animate.model.depth import Anchor
from animate.numerics.compiling import run
from animate.numerics.packing import pack
from animate.numerics.pair import Pair
from animate.parsing.digits import moved

# Each size of the tables is compiled for, so there are few. Rows that are never written take no memory.
_CAPACITIES = (1 << 18, 1 << 23, 1 << 25)
_KEPT_TABLES = 4
_LAUNCH_ORBITS = 32_768
_ALIGNMENT = 64

_tables: OrderedDict["Perturbation", Tables] = OrderedDict()
_building = threading.Lock()


@dataclass(frozen=True)
class Perturbation:
    """What a job needs to measure points by their offsets from an anchor."""

    formula: PowerFormula
    anchor: Anchor
    escape_radius: float
    """The job's."""
    exact_radius: float
    """The scene's, whose circle is placed to every digit."""
    iterations: int
    window: int
    """See `DeepTask`."""

    @property
    def maps(self) -> tuple[Map, ...]:
        return self.formula.in_order_of_use()

    @property
    def c(self) -> complex:
        return self.anchor.point if self.formula.julia is None else self.formula.julia

    @property
    def length(self) -> int:
        """The rows that an orbit can reach."""
        return self.iterations + self.window + 2

    def references(self) -> list[Reference]:
        """One for each slot of the tables."""
        maps, rest = self.maps, (self.anchor.bits, self.exact_radius, self.formula.diverges)
        critical = [Reference(maps[k + 1 :] + maps[: k + 1], self.c, None, *rest) for k in range(len(maps))]
        if self.formula.julia is None:
            return critical
        return [*critical, Reference(maps, self.c, self.anchor.point, *rest)]


@dataclass(frozen=True)
class DeepLauncher:
    """Runs one job on one device."""

    program: Program
    packed: tuple[np.ndarray, ...]
    device: Any
    check_running: Callable[[], None]

    def measure(self, of: Perturbation, offsets: np.ndarray, cell: float) -> dict[str, np.ndarray]:
        """The channels at these complex offsets from the anchor, which sample cells of the width `cell`.

        Orbits that a cut parts from the reference are measured again, with one of themselves as the
        reference.
        """
        samples: dict[str, np.ndarray] = {}
        places, tables = np.arange(len(offsets)), self._kept_tables(of)
        if of.formula.julia is not None:
            _check_underflow(of, tables, cell)
        while len(lost := self._follow(of, tables, offsets, places, cell, samples)):
            places, offset = lost, complex(offsets[lost[len(lost) // 2]])
            of = replace(of, anchor=of.anchor._replace(point=moved(of.anchor.point, offset)))
            offsets, tables = offsets - offset, self._built_tables(of, kept=False)
        return samples

    def _kept_tables(self, of: Perturbation) -> Tables:
        with _building:
            _tables[of] = _tables.pop(of) if of in _tables else self._built_tables(of, kept=True)
            # Long tables are large, so only a job's own and its further job's stay.
            while len(_tables) > (_KEPT_TABLES if of.length < _CAPACITIES[0] else 2):
                _tables.popitem(last=False)
            return _tables[of]

    def _built_tables(self, of: Perturbation, kept: bool) -> Tables:
        references, slot = of.references(), 1 << _log_slot(of)
        capacity = next(each for each in _CAPACITIES if each >= slot * len(references))
        per_node = skips.SHORTEST // 2
        rows, nodes = (
            _zeros((capacity, ROW_WIDTH), float),
            _zeros((capacity // per_node, skips.NODE_WIDTH), float),
        )
        bounds = _zeros((capacity // per_node, 2), np.int32)
        for index, reference in enumerate(references):
            points = reference_points(reference, of.length, self.check_running, kept=kept)
            if of.escape_radius != of.exact_radius:
                points = Points(points.z, points.from_cut, np.full(len(points.z), np.nan))
            own: Any = reference_rows(reference.maps, points, of.escape_radius)
            parts = own.z.real, own.z.imag, own.beyond_rim, own.from_cut
            for column, part in enumerate(
                (*parts, own.inverse.real, own.inverse.imag, own.w.real, own.w.imag)
            ):
                rows[index * slot : index * slot + len(part), column] = part
            first = index * slot // per_node
            skips.write_tree(
                reference.maps,
                complex(of.c),
                of.formula.julia is not None,
                own,
                nodes[first:],
                bounds[first:],
            )
        return Tables(rows.ravel(), nodes.ravel(), bounds.ravel())

    def _follow(
        self,
        of: Perturbation,
        tables: Tables,
        offsets: np.ndarray,
        places: np.ndarray,
        cell: float,
        samples: dict[str, np.ndarray],
    ) -> np.ndarray:
        """Put the channels of the points at `places` into `samples`. Gives the places of the lost orbits."""
        julia, block = of.formula.julia is not None, self.program.block
        capacity = (math.ceil(_LAUNCH_ORBITS / block) + 1) * block
        packing, deep = pack(_deep_task(of, cell))
        whole = self.program.stepper.whole_powers[0]  # type: ignore[attr-defined]
        static = DeepProgram(self.program, whole, julia, packing, len(tables.rows) // ROW_WIDTH)

        def launch(function: Callable[..., Any], *arrays: Any) -> Any:
            self.check_running()
            return run(function, static, (self.packed, deep), *arrays, device=self.device, double=True)

        lost = []
        for first in range(0, len(places), _LAUNCH_ORBITS):
            batch = places[first : first + _LAUNCH_ORBITS]
            # A queue has a block to spare. The entries that fill it up repeat a point, and take no step.
            own = np.pad(offsets[batch], (0, capacity), "edge")[:capacity]
            changes = [] if julia else [addend_changes(complex(of.c), f.c_power, own) for f in of.maps]
            points = Offsets(Pair(own.real, own.imag), tuple(Pair(each.real, each.imag) for each in changes))
            progress = launch(deep_waves.begin, points, np.int32(len(batch)))
            while True:
                progress, ended = launch(deep_waves.advance, tables, progress)
                done = batch[ended.places[: ended.count]]
                for name, found in ended.channels.items():
                    samples.setdefault(name, np.zeros(len(offsets), found.dtype))[done] = found[: ended.count]
                lost.append(done[ended.lost[: ended.count]])
                if not progress.moving.length:
                    break
        return np.sort(np.concatenate(lost))


def _log_slot(of: Perturbation) -> int:
    return max(of.length.bit_length(), skips.LOG_SHORTEST + 1)


def _deep_task(of: Perturbation, cell: float) -> DeepTask:
    c, real = complex(of.c), np.float64
    slopes = [0j if of.formula.julia is not None else skips.addend_slope(c, f.c_power) for f in of.maps]
    addends = (
        Addend(Pair.of(f.addend(c), real), Pair.of(s, real)) for f, s in zip(of.maps, slopes, strict=True)
    )
    log_slot, iterations, window = np.array([_log_slot(of), of.iterations, of.window], np.int32)
    return DeepTask(Pair.of(of.anchor.point, real), tuple(addends), log_slot, iterations, window, real(cell))


def _zeros(shape: tuple[int, ...], dtype: Any) -> np.ndarray:
    """Aligned so that JAX reads it on a CPU without a copy."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    spare = np.zeros(size + _ALIGNMENT, np.uint8)
    return spare[-spare.ctypes.data % _ALIGNMENT :][:size].view(dtype).reshape(shape)


def _check_underflow(of: Perturbation, tables: Tables, cell: float) -> None:
    """Refuse a Julia view whose cells shrink below float64's range near a critical point, and then spread."""
    first = len(of.maps) << _log_slot(of)
    rows = tables.rows.reshape(-1, ROW_WIDTH)[first : first + of.iterations]
    log_cell, vanished = math.log2(cell), False
    for step, (x, y) in enumerate(rows[:, :2]):
        alpha = of.maps[step % len(of.maps)].alpha
        # Where the reference passes within a cell of 0, it is the neighbouring cells that count.
        log_size = max(math.log2(math.hypot(x, y) or 5e-324), log_cell + 4)
        log_cell += math.log2(abs(alpha) or 1e-300) + (alpha - 1) * log_size
        vanished |= log_cell < math.log2(limits.LEAST_DIFFERENCE)
        if log_cell > -20 or log_cell < -1e4:
            break
    if vanished and log_cell > -20:
        raise InputError(
            "this Julia view passes too near a critical point for its detail to be kept",
            "Zoom less deeply here, or aim further from 0 and the points that are mapped to it.",
        )
