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
from animate.numerics.trees import mix, select
from animate.shading.look import DIVERGING, ISLANDS, LAB_SCALE, PERIODS, RAMP, SEGMENTS, SHADED, Look

Sample = dict[str, Array]
"""One orbit's measurements, by channel."""

# A filament is drawn this share of the frame's height wide on each side, and at least half a pixel.
_LOG_FILAMENT = np.log2(1 / 1800)


class Surface(NamedTuple):
    """What a shader makes of a sample."""

    colour: Lab
    normal: Pair | None = None
    """The part of the unit normal that lies in the lattice's plane, if the shader is lit."""
    dome: Array | None = None
    """In place of a normal, the radius on a dome, from 0 at its top to 1 at its rim."""


def decay(x: Array) -> Array:
    """Return 2^x, kept within (0, 1]."""
    return exp2(clamp(x, -60.0, 0.0))


def smoothstep(x: Array) -> Array:
    """Return a value that rises smoothly from 0 to 1 as x does, and is flat beyond."""
    x = clamp(x, 0.0, 1.0)
    return x * x * (3 - 2 * x)


def escaped(sample: Sample) -> Array:
    return sample["step"] > 0


def island_radius(sample: Sample) -> Array:
    """Return where an escape lies in its island, from 0 at the centre to 1 at the rim."""
    return clamp(sample["smooth"] - float32(sample["step"]) + 1, 0.0, 1.0)


def bud_radius(sample: Sample, look: Look) -> Array:
    """Return where a sample lies in its bud, from 0 at the centre to 1 at the rim.

    In a Julia set it is 1 at the shore of the basin.
    """
    if look.style.julia:
        return _shore(sample, look)
    return decay(_exponent(sample) * float32(sample["period"]) * look.uniforms.bud_power)


def coloured(
    sample: Sample, look: Look, *, flat: bool = False, glow: float = 0.0, shadow: Array | float = 0.0
) -> Lab:
    """Return the colour of a sample. `flat` leaves out all that varies within a band or a bud.

    `glow`, from 0 to 1, is how far the size of things in this view lights them: what is near a set's edge
    shines, and what is far from it fades. `shadow`, from 0 to 1, darkens an escape within its palette.
    """
    style = look.style
    has_escaped = escaped(sample)
    bounded = _bounded(sample, look)

    def unless_bounded(index: Array, share: Array) -> Lab:
        """Return this colour of the table for an escape, and else the bounded orbit's, in one look-up."""
        if style.method not in ("period", "basin"):
            return select(has_escaped, _segment(look, index, share), bounded)
        number = sample["period"]
        if style.method == "basin":
            number = jnp.where(number > 0, maximum(number, 2) + sample["basin"] - 1, 0)
        radius = bud_radius(sample, look)
        shade = 0.0 if flat else _slant(1 - radius * radius if style.julia else radius)
        colour = _segment(
            look, jnp.where(has_escaped, index, PERIODS + number), jnp.where(has_escaped, share, shade)
        )
        inside = select(number > 1, colour if flat else _bud(colour, sample, look), bounded)
        return select(has_escaped, colour, inside)

    colours = []
    if style.islands:
        phase = _island_phase(sample, look, flat, glow, shadow)
        colour = unless_bounded(*_on_ramp(look, ISLANDS, phase))
        if style.julia and glow:
            colour = select(has_escaped, _julia_island(colour, sample, look), colour)
        colours.append(colour)
    if style.diverging:
        step = maximum(float32(sample["step"]) if flat else sample["smooth"], 0.25)
        index, share = _on_ramp(look, DIVERGING, diverging_phase(step, log2))
        colour = unless_bounded(index, share)
        shaded = _segment(look, index + (SHADED - DIVERGING), share)
        colours.append(select(has_escaped, _outside(colour, shaded, sample, look, glow, shadow), colour))
    return colours[0] if len(colours) == 1 else mix(colours[0], colours[1], look.uniforms.divergence)


def ramp_colour(look: Look, phase: Array, fade: Array) -> Lab:
    """Return the colour at a phase of the cycle for a set's surroundings, faded so far towards the ground."""
    index, share = _on_ramp(look, DIVERGING, phase)
    colour = _segment(look, index, share)
    shaded = _segment(look, index + (SHADED - DIVERGING), share)
    return _faded(colour, shaded, look, look.uniforms.haze * fade)


def _faded(colour: Lab, shaded: Lab, look: Look, fade: Array) -> Lab:
    """Go from a colour to the ground by way of its shaded form."""
    return mix(mix(colour, shaded, fade), mix(shaded, look.uniforms.ground, fade), fade)


def _log_smallness(sample: Sample, look: Look) -> Array:
    """Return log2 of the frame's height over the size of the sample's island, bud or basin."""
    return sample["stretch"] + look.uniforms.log_height


def _island_phase(sample: Sample, look: Look, flat: bool, glow: float, shadow: Array | float) -> Array:
    """Return the phase of an escape on the islands' cycle of colours."""
    step = maximum(float32(sample["step"]), 1.0)
    if glow and not look.style.julia:
        # In a zoom every step is late. An island that has grown large takes the colour of an early one.
        step = minimum(step, minimum(1.3 + maximum(_log_smallness(sample, look), 0.0) ** 2 / 8, 26.0))
    # An island's rim takes the colour of a later step, so that it looks like a dome.
    later = 0.0 if flat else look.uniforms.depth * _slant(island_radius(sample)) * minimum(step, 5.0)
    return island_phase(step + later + 6 * shadow, log2)


def _julia_island(colour: Lab, sample: Sample, look: Look) -> Lab:
    """Fade a Julia set's late islands, and make the set itself shine. Nearly every orbit there escapes."""
    uniforms = look.uniforms
    colour = mix(colour, uniforms.ground, uniforms.haze * 0.78 * smoothstep((sample["smooth"] - 1) / 8))
    near = uniforms.haze * smoothstep((_log_smallness(sample, look) - 5.5) / 6.5) ** 2
    # The set shines in the islands' own colours, which run backwards here.
    shining = _segment(look, *_on_ramp(look, ISLANDS, 0.45 - 0.36 * near))
    colour = mix(colour, shining, minimum(2.5 * near, 1.0))
    # In a palette with no depth, which is for print, the Julia set is a plain line.
    line = float32(sample["stretch"] + uniforms.log_pixel > 0) * (1 - minimum(2 * uniforms.depth, 1.0))
    return mix(colour, uniforms.edge, line)


def _bud(colour: Lab, sample: Sample, look: Look) -> Lab:
    """Return the colour of a cycle, given that of its period."""
    uniforms = look.uniforms
    if look.style.julia:
        return mix(
            colour, uniforms.ground, uniforms.haze * 0.62 * (1 - smoothstep(1.25 * _shore(sample, look)))
        )
    if "stretch" not in sample:
        return colour
    # Buds far smaller than a pixel would average to grey. They take one hue, and keep their lightness.
    tiny = minimum(2 * uniforms.depth, 1.0) * smoothstep((sample["stretch"] + uniforms.log_pixel + 0.5) / 3)
    return mix(colour, (0.5 * (colour[0] + uniforms.dust[0]), *uniforms.dust[1:]), 0.9 * tiny)


def _segment(look: Look, index: Array, share: Array) -> Lab:
    """Return the colour `share` of the way along a segment of the table."""
    words = (gather(look.table, index + part * SEGMENTS) for part in range(3))
    ends = [(float32(word >> 16), float32(word << 16 >> 16)) for word in words]
    return tuple((start + share * (end - start)) * (1 / LAB_SCALE) for start, end in ends)


def _on_ramp(look: Look, ramp: int, phase: Array) -> tuple[Array, Array]:
    """Return the segment of the table at this phase of a cycle of colours, and the share along it."""
    place = clamp(_cycled(look, phase) * RAMP, 0.0, RAMP - 1e-3)
    return ramp + rounded(jnp.floor(place)), place - jnp.floor(place)


def _cycled(look: Look, phase: Array) -> Array:
    """Return the place in a cycle of colours, from 0 to 1, after the palette's scale and offset."""
    parameters = look.uniforms.parameters
    phase = phase * parameters["palette_scale"] + parameters["palette_offset"]
    return phase - jnp.floor(phase)


def _slant(radius: Array) -> Array:
    """Return how far the light falls off on a dome, from 0 at its top to 1 at its rim."""
    return (1 - jnp.sqrt(1 - 0.96 * radius * radius)) / 0.8


def _exponent(sample: Sample) -> Array:
    """Return the log gain for each step, or 0 where it is not measured."""
    return sample.get("lyapunov", sample.get("contraction", jnp.float32(0)))


def _shore(sample: Sample, look: Look) -> Array:
    """Return 0 deep in a Julia set's basin, rising to 1 at its shore, where orbits are stretched most."""
    return 1 - decay(-(_log_smallness(sample, look) - 1) / 3.2)


def _neutrality(sample: Sample) -> Array:
    """Return 1 where nearby orbits neither part nor meet, falling to 0 on either side."""
    return decay(-jnp.abs(_exponent(sample)))


def _fifth_power(x: Array) -> Array:
    return x * (x * x) ** 2


def _glow(sample: Sample, look: Look) -> Array:
    """Return how far, from 0 to 1, a bounded orbit's colour has gone from the ground's to the glow's."""
    style = look.style
    neutrality = _neutrality(sample)
    # A Julia set has one multiplier, so its basins are shaded by their shores.
    nearness = _shore(sample, look) if style.julia else neutrality
    stable = 0.55 * nearness + 0.45 * _fifth_power(nearness)
    if style.method != "escape":
        return stable
    # A picture by escape seeks no cycles, so chaos has the ground's colour too.
    amount = stable
    if not style.julia:
        amount = jnp.where(_exponent(sample) > 0, _fifth_power(neutrality) ** 2, stable)
    # A diverging set is dark, since its light is outside.
    return amount * (1 - (0.6 if style.julia else 1.0) * look.uniforms.divergence)


def _bounded(sample: Sample, look: Look) -> Lab:
    """Return the colour of an orbit that neither escapes nor has a period above 1."""
    style, uniforms = look.style, look.uniforms
    neutrality = _neutrality(sample)
    stable = mix(uniforms.ground, uniforms.glow, _glow(sample, look))
    if style.method == "escape":
        return stable
    chaotic = mix(uniforms.chaos, uniforms.glow, 0.5 * _fifth_power(neutrality) ** 2)
    if style.method == "lyapunov":
        ramp = _segment(look, *_on_ramp(look, ISLANDS, 0.5 - 0.5 * neutrality))
        return select(
            _exponent(sample) < 0, mix(uniforms.ground, ramp, smoothstep(1.6 * neutrality)), chaotic
        )
    return select(sample["period"] == 1, stable, chaotic)


def _outside(colour: Lab, shaded: Lab, sample: Sample, look: Look, glow: float, shadow: Array | float) -> Lab:
    """Return the colour of an escape from a diverging set, with the light of its edge and its filaments."""
    uniforms = look.uniforms
    distance = sample["distance"]
    log_widths = distance - maximum(uniforms.log_height + _LOG_FILAMENT, uniforms.log_pixel - 1)
    # Where filaments crowd far more closely than their width, they dim, so that the larger ones stand out.
    crowded = 1 - smoothstep((log_widths + 9) / 7.5)
    far = smoothstep((distance - uniforms.log_height + 8.5) / 8)
    contours = look.style.contours and glow == 1
    # A transparent ground is cleared altogether.
    fade = (1.0 if look.style.transparent else 0.4 if contours else 0.85) * far
    if contours:
        fade += (1 - fade) * far * 0.6 * jnp.sqrt(1 - island_radius(sample))
    fade = glow * fade + (0.65 * crowded if glow else 0.0)
    if look.style.method != "escape":  # The outside fades, so that the colours of the inside stand out.
        fade += 0.6 * (1 - fade)
    fade = uniforms.haze * (fade + shadow * (1 - fade))
    colour = _faded(colour, shaded, look, fade)
    soft = 0.85 * smoothstep((1.0 - log_widths) / 2.6) * (1 - crowded)
    # In a palette with no depth, which is for print, a filament is a plain line.
    hard = float32(log_widths < -0.5)
    return mix(colour, uniforms.edge, hard + minimum(2 * uniforms.depth, 1.0) * (soft - hard))
