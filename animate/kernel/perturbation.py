"""What a launch needs to measure points by perturbation: above all the tables of the reference orbits."""

import math
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from animate import limits
from animate.backend import Backend
from animate.backend.memory import zeros
from animate.backend.packing import pack
from animate.errors import InputError
from animate.formulas.power import PowerFormula
from animate.formulas.power_map import Map
from animate.formulas.power_perturbation import reference_rows
from animate.formulas.power_reference import Reference, ReferencePoints
from animate.kernel import bla
from animate.kernel.perturbed import ROW_WIDTH, DeepProgram, DeepTask, ReferenceAddend, Tables
from animate.kernel.references import reference_points
from animate.kernel.state import Program
from animate.model.depth import Anchor
from animate.numerics.pair import Pair
from animate.parsing.digits import moved

# The tables have between so many rows.
_LEAST_CAPACITY, _MOST_CAPACITY = 1 << 18, 1 << 25
_KEPT_TABLES, _KEPT_LONG_TABLES = 8, 4

_tables: OrderedDict[tuple["Perturbation", Backend], tuple[Tables, Tables]] = OrderedDict()
"""The kept tables, each on the host and on the device. The most recently used comes last."""
_building = threading.Lock()


@dataclass(frozen=True)
class Perturbation:
    """What a job needs to measure points by their offsets from an anchor."""

    formula: PowerFormula
    anchor: Anchor
    escape_radius: float
    """The job's escape radius, which is larger than the scene's in a further job."""
    exact_radius: float
    """The scene's escape radius, whose circle is placed to every digit."""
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
        """The rows that an orbit can reach, rounded up so that one table serves while the iterations move."""
        needed = self.iterations + self.window + 2
        return needed | ((1 << max(needed.bit_length() - 4, 0)) - 1)

    def moved(self, offset: complex) -> "Perturbation":
        """Return the same perturbation with its anchor moved by an offset."""
        return replace(self, anchor=self.anchor._replace(point=moved(self.anchor.point, offset)))

    def references(self) -> list[Reference]:
        """Return the reference for each slot of the tables, in the order that `Tables` describes."""
        maps = self.maps
        rest = (self.anchor.bits, self.exact_radius, self.formula.diverges)
        critical = [Reference(maps[k + 1 :] + maps[: k + 1], self.c, None, *rest) for k in range(len(maps))]
        if self.formula.julia is None:
            return critical
        return [*critical, Reference(maps, self.c, self.anchor.point, *rest)]


def tables_of(
    perturbation: Perturbation,
    cell: float,
    backend: Backend,
    check_running: Callable[[], None],
    *,
    kept: bool,
) -> Tables:
    """Return the tables on the device, for cells of this width. Those that are `kept` serve later calls."""
    if not kept:
        return backend.put(_build_tables(perturbation, backend, check_running, kept))
    key = replace(perturbation, iterations=perturbation.length, window=0), backend
    with _building:
        if (found := _tables.pop(key, None)) is None:
            built = _build_tables(perturbation, backend, check_running, kept)
            found = built, backend.put(built)
        _tables[key] = found
        # Long tables are large, so only those of a zoom's two levels and their further jobs stay.
        while len(_tables) > (_KEPT_TABLES if perturbation.length < _LEAST_CAPACITY else _KEPT_LONG_TABLES):
            _tables.popitem(last=False)
    if perturbation.formula.julia is not None:
        _check_underflow(perturbation, found[0], cell)
    return found[1]


def _build_tables(
    perturbation: Perturbation, backend: Backend, check_running: Callable[[], None], kept: bool
) -> Tables:
    """Follow the reference orbits, and return their rows and their trees of jumps on the host."""
    references = perturbation.references()
    slot = 1 << _log_slot(perturbation)
    capacity = min(backend.capacity(slot * len(references), _LEAST_CAPACITY), _MOST_CAPACITY)
    per_node = bla.SHORTEST // 2
    rows = zeros((capacity, ROW_WIDTH), float)
    nodes = zeros((capacity // per_node, bla.NODE_WIDTH), float)
    bounds = zeros((capacity // per_node, 2), np.int32)
    for index, reference in enumerate(references):
        points = reference_points(reference, perturbation.length, check_running, kept=kept)
        if perturbation.escape_radius != perturbation.exact_radius:
            points = ReferencePoints(points.z, points.from_cut, np.full(len(points.z), np.nan))
        own: Any = reference_rows(reference.maps, points, perturbation.escape_radius)
        parts = own.z.real, own.z.imag, own.beyond_rim, own.from_cut
        for column, part in enumerate((*parts, own.inverse.real, own.inverse.imag, own.w.real, own.w.imag)):
            rows[index * slot : index * slot + len(part), column] = part
        first = index * slot // per_node
        julia = perturbation.formula.julia is not None
        bla.write_tree(reference.maps, complex(perturbation.c), julia, own, nodes[first:], bounds[first:])
    return Tables(rows.ravel(), nodes.ravel(), bounds.ravel())


def _log_slot(perturbation: Perturbation) -> int:
    """Return log2 of the rows that each reference has in the tables."""
    return max(perturbation.length.bit_length(), bla.LOG_SHORTEST + 1)


def deep_task(
    perturbation: Perturbation, program: Program, tables: Tables, cell: float
) -> tuple[DeepProgram, tuple[np.ndarray, ...]]:
    """Return what a launch compiles, and its packed `DeepTask`."""
    c = complex(perturbation.c)
    julia = perturbation.formula.julia is not None
    addends = tuple(
        ReferenceAddend(
            Pair.of(f.addend(c), np.float64),
            Pair.of(0j if julia else bla.addend_slope(c, f.c_power), np.float64),
        )
        for f in perturbation.maps
    )
    log_slot, iterations, window = np.array(
        [_log_slot(perturbation), perturbation.iterations, perturbation.window], np.int32
    )
    unit = np.float64(2.0 ** math.floor(math.log2(cell)))
    packing, packed = pack(
        DeepTask(Pair.of(perturbation.anchor.point, np.float64), addends, log_slot, iterations, window, unit)
    )
    whole = program.stepper.whole_powers[0]  # type: ignore[attr-defined]
    return DeepProgram(program, whole, julia, packing, len(tables.rows) // ROW_WIDTH), packed


def _check_underflow(perturbation: Perturbation, tables: Tables, cell: float) -> None:
    """Refuse a Julia view whose cells shrink below float64's range near a critical point, and then spread."""
    first = len(perturbation.maps) << _log_slot(perturbation)
    rows = tables.rows.reshape(-1, ROW_WIDTH)[first : first + perturbation.iterations]
    log_cell = math.log2(cell)
    vanished = False
    for step, (x, y) in enumerate(rows[:, :2]):
        alpha = perturbation.maps[step % len(perturbation.maps)].alpha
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
