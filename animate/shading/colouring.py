"""The colouring that all shaders start from. Everything here is written for one sample, in OKLab."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.backend.rows import gather
from animate.colour.oklab import Lab
from animate.colour.palette import diverging_phase, island_phase
from animate.numerics.fastmath import clamp, exp2, float32, log2, maximum, minimum, rounded
from animate.numerics.pair import Pair
from animate.numerics.trees import select
from animate.shading.look import (
    DIVERGING,
    ISLANDS,
    LAB_SCALE,
    PERIODS,
    RAMP,
    SEGMENTS,
    SHADED,
    Look,
)

Sample = dict[str, Array]
"""One orbit's measurements, by channel."""

# A filament is drawn this share of the frame's height wide on each side, and at least half a pixel.
_LOG_FILAMENT = np.log2(1 / 1800)


class Surface(NamedTuple):
    """What a shader makes of a sample."""

    colour: Lab
    normal: Pair | None = None
    """For a lit shader: the part of the unit normal that lies in the lattice's plane."""
    dome: Array | None = None
    """For a lit shader, where it knows no normal: from 0 on a dome's top to 1 at its rim."""


def mix(start: Lab, end: Lab, amount: Array) -> Lab:
    return tuple(a + amount * (b - a) for a, b in zip(start, end, strict=True))


def decay(x: Array) -> Array:
    """2^x, kept within (0, 1]."""
    return exp2(clamp(x, -60.0, 0.0))


def ease(x: Array) -> Array:
    """Rises smoothly from 0 to 1 as x does, and is flat beyond."""
    x = clamp(x, 0.0, 1.0)
    return x * x * (3 - 2 * x)


def escaped(sample: Sample) -> Array:
    return sample["step"] > 0


def island_radius(sample: Sample) -> Array:
    """From 0 at an island's centre to 1 at its rim."""
    return clamp(sample["smooth"] - float32(sample["step"]) + 1, 0.0, 1.0)


def bud_radius(sample: Sample, look: Look) -> Array:
    """From 0 at the centre of a cycle's bud to 1 at its rim. In a Julia set, to the shore of its basin."""
    if look.style.julia:
        return _shore(sample, look)
    return decay(_exponent(sample) * float32(sample["period"]) * look.numbers.bud_power)


def coloured(
    sample: Sample, look: Look, *, flat: bool = False, glow: float = 0.0, shadow: Array | float = 0.0
) -> Lab:
    """The colour of a sample. `flat` leaves out all that varies within a band or a bud.

    `glow`, from 0 to 1, is how far the size of things in this view lights them: what is near a set's edge
    shines, and what is far from it fades. `shadow`, from 0 to 1, darkens an escape within its palette.
    """
    style, gone = look.style, escaped(sample)
    bounded = _bounded(sample, look)

    def unless_bounded(index: Array, share: Array) -> Lab:
        """The table's colour for an escape. One look-up serves the escapes and the cycles."""
        if style.method not in ("period", "basin"):
            return select(gone, _segment(look, index, share), bounded)
        number = sample["period"]
        if style.method == "basin":
            number = jnp.where(number > 0, maximum(number, 2) + sample["basin"] - 1, 0)
        radius = bud_radius(sample, look)
        shade = 0.0 if flat else _slant(1 - radius * radius if style.julia else radius)
        colour = _segment(look, jnp.where(gone, index, PERIODS + number), jnp.where(gone, share, shade))
        return select(
            gone, colour, select(number > 1, colour if flat else _bud(colour, sample, look), bounded)
        )

    colours = []
    if style.islands:
        phase = _island_phase(sample, look, flat, glow, shadow)
        colour = unless_bounded(*_on_ramp(look, ISLANDS, phase))
        colours.append(
            select(gone, _julia_island(colour, sample, look), colour) if style.julia and glow else colour
        )
    if style.diverging:
        step = maximum(float32(sample["step"]) if flat else sample["smooth"], 0.25)
        index, share = _on_ramp(look, DIVERGING, diverging_phase(step, log2))
        colour, shaded = unless_bounded(index, share), _segment(look, index + (SHADED - DIVERGING), share)
        colours.append(select(gone, _outside(colour, shaded, sample, look, glow, shadow), colour))
    return colours[0] if len(colours) == 1 else mix(colours[0], colours[1], look.numbers.divergence)


def ramp_colour(look: Look, phase: Array, fade: Array) -> Lab:
    """Return the colour at a phase of the cycle for a set's surroundings, faded so far towards the ground."""
    index, share = _on_ramp(look, DIVERGING, phase)
    colour, shaded = (_segment(look, index + shift, share) for shift in (0, SHADED - DIVERGING))
    return _faded(colour, shaded, look, look.numbers.haze * fade)


def _faded(colour: Lab, shaded: Lab, look: Look, fade: Array) -> Lab:
    """Go from a colour to the ground by way of its shaded form."""
    return mix(mix(colour, shaded, fade), mix(shaded, look.numbers.ground, fade), fade)


def _log_smallness(sample: Sample, look: Look) -> Array:
    """log2 of the frame's height over the size of the island, bud or basin that the sample lies in."""
    return sample["stretch"] + look.numbers.log_height


def _island_phase(sample: Sample, look: Look, flat: bool, glow: float, shadow: Array | float) -> Array:
    step = maximum(float32(sample["step"]), 1.0)
    if glow and not look.style.julia:
        # In a zoom every step is late. An island that has grown large takes the colour of an early one.
        step = minimum(step, minimum(1.3 + maximum(_log_smallness(sample, look), 0.0) ** 2 / 8, 26.0))
    # An island's rim takes the colour of a later step, so that it looks like a dome.
    later = 0.0 if flat else look.numbers.depth * _slant(island_radius(sample)) * minimum(step, 5.0)
    return island_phase(step + later + 6 * shadow, log2)


def _julia_island(colour: Lab, sample: Sample, look: Look) -> Lab:
    """Here nearly every orbit escapes in the end, so late islands fade and the Julia set itself shines."""
    numbers = look.numbers
    colour = mix(colour, numbers.ground, numbers.haze * 0.78 * ease((sample["smooth"] - 1) / 8))
    near = numbers.haze * ease((_log_smallness(sample, look) - 5.5) / 6.5) ** 2
    # The islands' own colours, run backwards.
    shining = _segment(look, *_on_ramp(look, ISLANDS, 0.45 - 0.36 * near))
    colour = mix(colour, shining, minimum(2.5 * near, 1.0))
    # In a palette with no depth, which is for print, the Julia set is a plain line.
    line = float32(sample["stretch"] + numbers.log_pixel > 0) * (1 - minimum(2 * numbers.depth, 1.0))
    return mix(colour, numbers.edge, line)


def _bud(colour: Lab, sample: Sample, look: Look) -> Lab:
    """The colour of a cycle, given that of its period."""
    numbers = look.numbers
    if look.style.julia:
        return mix(colour, numbers.ground, numbers.haze * 0.62 * (1 - ease(1.25 * _shore(sample, look))))
    if "stretch" not in sample:
        return colour
    # Buds far smaller than a pixel would average to grey. They take one hue, and keep their lightness.
    tiny = minimum(2 * numbers.depth, 1.0) * ease((sample["stretch"] + numbers.log_pixel + 0.5) / 3)
    return mix(colour, (0.5 * (colour[0] + numbers.dust[0]), *numbers.dust[1:]), 0.9 * tiny)


def _segment(look: Look, index: Array, share: Array) -> Lab:
    """The colour `share` of the way along a segment of the table."""
    words = (gather(look.table, index + part * SEGMENTS) for part in range(3))
    ends = [(float32(word >> 16), float32(word << 16 >> 16)) for word in words]
    return tuple((start + share * (end - start)) * (1 / LAB_SCALE) for start, end in ends)


def _on_ramp(look: Look, ramp: int, phase: Array) -> tuple[Array, Array]:
    """The segment and the share of it that a cycle of colours has reached."""
    place = clamp(_cycled(look, phase) * RAMP, 0.0, RAMP - 1e-3)
    return ramp + rounded(jnp.floor(place)), place - jnp.floor(place)


def _cycled(look: Look, phase: Array) -> Array:
    """The place in a cycle of colours, from 0 to 1."""
    parameters = look.numbers.parameters
    phase = phase * parameters["palette_scale"] + parameters["palette_offset"]
    return phase - jnp.floor(phase)


def _slant(radius: Array) -> Array:
    """From 0 at a dome's top to 1 at its rim, as the light on it falls off."""
    return (1 - jnp.sqrt(1 - 0.96 * radius * radius)) / 0.8


def _exponent(sample: Sample) -> Array:
    """The log gain for each step, or 0 where it is not measured."""
    return sample.get("lyapunov", sample.get("contraction", jnp.float32(0)))


def _shore(sample: Sample, look: Look) -> Array:
    """From 0 deep in a Julia set's basin to 1 at its shore, where orbits are stretched most."""
    return 1 - decay(-(_log_smallness(sample, look) - 1) / 3.2)


def _neutrality(sample: Sample) -> Array:
    """1 where nearby orbits neither part nor meet, and falling to 0 on either side."""
    return decay(-jnp.abs(_exponent(sample)))


def _fifth_power(x: Array) -> Array:
    return x * (x * x) ** 2


def _glow(sample: Sample, look: Look) -> Array:
    """How far a bounded orbit's colour has gone from the ground's to the glow's."""
    style, neutrality = look.style, _neutrality(sample)
    # A Julia set has one multiplier, so its basins are shaded by their shores.
    nearness = _shore(sample, look) if style.julia else neutrality
    stable = 0.55 * nearness + 0.45 * _fifth_power(nearness)
    if style.method != "escape":
        return stable
    # It makes no claim about cycles, so chaos is ground too. Round a diverging set the light is outside.
    amount = (
        stable if style.julia else jnp.where(_exponent(sample) > 0, _fifth_power(neutrality) ** 2, stable)
    )
    return amount * (1 - (0.6 if style.julia else 1.0) * look.numbers.divergence)


def _bounded(sample: Sample, look: Look) -> Lab:
    """The colour of an orbit that neither escapes nor has a period above 1."""
    style, numbers, neutrality = look.style, look.numbers, _neutrality(sample)
    stable = mix(numbers.ground, numbers.glow, _glow(sample, look))
    if style.method == "escape":
        return stable
    chaotic = mix(numbers.chaos, numbers.glow, 0.5 * _fifth_power(neutrality) ** 2)
    if style.method == "lyapunov":
        ramp = _segment(look, *_on_ramp(look, ISLANDS, 0.5 - 0.5 * neutrality))
        return select(_exponent(sample) < 0, mix(numbers.ground, ramp, ease(1.6 * neutrality)), chaotic)
    return select(sample["period"] == 1, stable, chaotic)


def _outside(colour: Lab, shaded: Lab, sample: Sample, look: Look, glow: float, shadow: Array | float) -> Lab:
    """The colour of an escape from a diverging set, with the light of its edge and its filaments."""
    numbers, distance = look.numbers, sample["distance"]
    log_widths = distance - maximum(numbers.log_height + _LOG_FILAMENT, numbers.log_pixel - 1)
    # Where filaments crowd far more closely than their width, they dim, so that the larger ones stand out.
    crowded = 1 - ease((log_widths + 9) / 7.5)
    far, contours = ease((distance - numbers.log_height + 8.5) / 8), look.style.contours and glow == 1
    # A transparent ground is cleared altogether.
    fade = (1.0 if look.style.transparent else 0.4 if contours else 0.85) * far
    if contours:
        fade += (1 - fade) * far * 0.6 * jnp.sqrt(1 - island_radius(sample))
    fade = glow * fade + (0.65 * crowded if glow else 0.0)
    if look.style.method != "escape":  # The inside leads.
        fade += 0.6 * (1 - fade)
    fade = numbers.haze * (fade + shadow * (1 - fade))
    colour = _faded(colour, shaded, look, fade)
    soft = 0.85 * ease((1.0 - log_widths) / 2.6) * (1 - crowded)
    # In a palette with no depth, which is for print, a filament is a plain line.
    hard = float32(log_widths < -0.5)
    return mix(colour, numbers.edge, hard + minimum(2 * numbers.depth, 1.0) * (soft - hard))
