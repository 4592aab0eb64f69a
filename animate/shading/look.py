"""What a shader is given besides its sample: a palette as a table, and the scales of the view."""

import importlib
import math
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from animate.backend.memory import empty
from animate.backend.rows import next_power_of_2
from animate.backend.tracing import Traced
from animate.colour import oklab
from animate.colour.palette import Palette, there_and_back
from animate.colour.palettes import colours
from animate.formulas.formula import divergence
from animate.limits import MAX_PERIOD
from animate.model.parameters import PARAMETERS
from animate.model.scene import Scene

RAMP = 256
"""The segments in a cycle of colours."""
ISLANDS, DIVERGING, SHADED, PERIODS = 0, RAMP, 2 * RAMP, 3 * RAMP
"""The first segment of each part of the table. SHADED is DIVERGING half faded."""
SEGMENTS = next_power_of_2(PERIODS + 2 * MAX_PERIOD + 1)  # A basin's number can be nearly twice its period.
LAB_SCALE = 30_000
"""The table holds OKLab's parts times this, as int16."""
# With a lower limit, pools would blur buds, arcs and small islands. See `benchmarks/pictures.py --errors`.
_LOG_POOLED = 1.25
# In a wide view those islands are early ones, which are never pooled, and the limit is as low as this. It
# rises between cells whose widths have these logarithms.
_LOG_POOLED_WIDE, _LOG_WIDE_CELL, _LOG_DEEP_CELL = -0.25, -11, -17


@dataclass(frozen=True)
class ShaderStyle:
    """All that a compilation of a shader depends on."""

    shading: str | Traced
    method: str
    julia: bool
    contours: bool
    """Whether level sets are outlined, as for systems and Julia sets, whose own area is often nil."""
    islands: bool
    """Whether escapes are drawn as islands round poles."""
    diverging: bool
    """Whether they are drawn as the surroundings of a set. Between the degrees 1 and 1.5, both hold."""
    transparent: bool

    @property
    def shader(self) -> Any:
        """The module in `shaders` that is named for the shading, or what stands for one."""
        return _shader(self.shading)

    @property
    def lit(self) -> bool:
        """Whether texels carry a normal, to be lit when pixels are made."""
        return "normal" in self.shader.CHANNELS

    @property
    def bands(self) -> bool:
        """Whether there is a visible edge wherever the escape step changes."""
        return self.islands or self.contours or self.shader.EDGES == "at each step"

    @property
    def is_predictable(self) -> bool:
        """Whether samples whose steps and periods are alike have like colours."""
        return self.shader.EDGES != "anywhere"

    def log_pooled(self, log_cell: float) -> float:
        """Late samples are pooled if their cell's orbits spread over 2^this times the Riemann sphere."""
        if self.diverging:
            return math.inf
        if self.method != "escape" or self.julia:
            return _LOG_POOLED
        return float(np.interp(log_cell, (_LOG_DEEP_CELL, _LOG_WIDE_CELL), (_LOG_POOLED, _LOG_POOLED_WIDE)))

    def denoising(self, fine: bool) -> float:
        """Return the strength at which cells are denoised, which are as large as pixels or else `fine`.

        A still then has about the sharpness of a camera move, and both have the least error against
        `--plain`. Tiny buds are real, and so are spared more.
        """
        if self.method in ("period", "basin"):
            return 1.0 if fine else 0.45
        return (1.0 if self.diverging else 1.25) if fine else 0.7

    @property
    def planes(self) -> int:
        """The words in a texel: colour, and then normal and opacity if either is needed."""
        return 1 + (self.lit or self.transparent)

    @property
    def channels(self) -> tuple[str, ...]:
        """The channels that must be measured."""
        names = {"step", "smooth", *self.shader.CHANNELS}
        if self.islands or self.method == "lyapunov":
            names.add("lyapunov")
        elif self.method != "escape":
            names.add("contraction")
        names |= {"distance"} if self.diverging else set()
        names |= {"stretch", "clearance"} if self.islands or self.julia else set()
        names |= {"period", self.method} if self.method in ("period", "basin") else set()
        return tuple(sorted(names))


@cache
def _shader(shading: str | Traced) -> Any:
    if isinstance(shading, str):
        return importlib.import_module(f"animate.shading.shaders.{shading}")
    return importlib.import_module("animate.shading.shaders.own").Own(shading)


def style_of(scene: Scene, transparent: bool) -> ShaderStyle:
    share = divergence(scene.formula)
    julia = scene.julia is not None
    return ShaderStyle(
        shading=scene.shading if isinstance(scene.shading, str) else scene.shading.traced(),
        method=scene.method,
        julia=julia,
        contours=julia or scene.formula.round_steps > 1,
        islands=share < 1,
        diverging=share > 0,
        transparent=transparent,
    )


class Uniforms(NamedTuple):
    """The traced scalars that all samples share. Logarithms are to base 2, and colours are in OKLab."""

    parameters: dict[str, Any]
    """Every shading parameter that is a number."""
    ground: oklab.Lab
    glow: oklab.Lab
    chaos: oklab.Lab
    edge: oklab.Lab
    dust: oklab.Lab
    """The colour of islands too small to see."""
    depth: Any
    haze: Any
    divergence: Any
    bud_power: Any
    """The factor from a cycle's log gain for each round to the log of the distance from its bud's centre."""
    stretch_limit: Any
    """Late samples that stretch further are pooled."""
    log_height: Any
    """The log of the frame's height in the plane."""
    log_pixel: Any
    """The log of a pixel's width in the plane."""
    lattice_turn: Any
    """The angle of the lattice's rows in the plane, in turns."""


class Look(NamedTuple):
    """What a shader is given besides its sample, while it is traced."""

    style: ShaderStyle
    uniforms: Uniforms
    table: Any
    """The palette as int32 words (3, SEGMENTS), flattened, with a row for each part of OKLab.

    The two halves of a word hold that part at the start and at the end of a segment.
    """


def uniforms_of(scene: Scene, rows: int, step: complex, pixel: float, stretch_limit: float) -> Uniforms:
    """Return the uniforms for a lattice with this `step`, seen through `rows` pixels of the width `pixel`."""
    palette, formula = colours(scene.palette), scene.formula
    # A cycle's multiplier grows from its bud's centre as z^(α-1) does, or z^(α²-1) if it passes through ∞.
    bud_degree = max(formula.degree - 1 if formula.diverges else formula.degree**2 - 1, 1)
    shading = {name: getattr(scene, name) for name, each in PARAMETERS.items() if each.affects == "shading"}
    shading["palette_offset"] %= 1
    return Uniforms(
        {name: value for name, value in shading.items() if isinstance(value, float)},
        ground=oklab.from_colour(palette.ground),
        glow=oklab.from_colour(palette.glow),
        chaos=oklab.from_colour(palette.chaos),
        edge=oklab.from_colour(palette.edge),
        dust=oklab.from_colour(oklab.gradient(palette.escape, 0.8)),
        depth=palette.depth,
        haze=palette.haze,
        divergence=divergence(formula),
        bud_power=formula.round_steps / bud_degree,
        stretch_limit=stretch_limit,
        log_height=math.log2(pixel * rows),
        log_pixel=math.log2(pixel),
        lattice_turn=math.atan2(step.imag, step.real) / math.tau,
    )


def table_of(scene: Scene) -> np.ndarray:
    """Return `Look.table` for the scene's palette."""
    periods = {"period": scene.max_period, "basin": 2 * scene.max_period}.get(scene.method, 1)
    return _table(colours(scene.palette), max(periods, 2))


@lru_cache(maxsize=16)
def _table(palette: Palette, periods: int) -> np.ndarray:
    centres = [palette.period(period) for period in range(periods + 1)]
    pairs = {
        each: (oklab.from_colour(each), oklab.from_colour(oklab.shadow(each, palette.depth)))
        for each in {*centres}
    }
    segments = np.concatenate(
        [
            _ramp(there_and_back(palette.escape)),
            _ramp(palette.diverge),
            _ramp(tuple(_half_faded(each, palette) for each in palette.diverge)),
            [pairs[each] for each in centres],
        ]
    )
    start, end = np.rint(LAB_SCALE * segments).astype(np.int32).transpose(1, 2, 0)
    table = empty((3, SEGMENTS), np.int32)
    table[:, : len(segments)] = start << 16 | end & 0xFFFF
    return table.ravel()


def _half_faded(colour: str, palette: Palette) -> str:
    """Return a colour halfway to the ground. A straight line to a dark ground would pass through mud."""
    dark = oklab.from_colour(palette.ground)[0] < 0.5
    return oklab.shadow(colour, 1.9) if dark else oklab.mix(colour, palette.ground, 0.5)


def _ramp(stops: tuple[str, ...]) -> np.ndarray:
    """Return a cycle of colours as segments (RAMP, 2, 3), each with its two ends in OKLab."""
    ends = _between(np.array([oklab.from_colour(stop) for stop in stops]), np.linspace(0, 1, RAMP + 1))
    return np.stack([ends[:-1], ends[1:]], axis=1)


def _between(stops: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Return a colour for each place from 0 to 1 among evenly spaced stops."""
    return np.stack([np.interp(places, np.linspace(0, 1, len(stops)), part) for part in stops.T], axis=-1)
