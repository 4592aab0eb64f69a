"""The look: the light of every tone, in a palette."""

from collections.abc import Sequence

import numpy as np

from animate.colour.palettes import Blend, Colours, Palette, colours, diverging_place, island_place
from animate.colour.srgb import channels
from animate.sampling import light, tones


def _rgb(colour: str) -> np.ndarray:
    return np.array(channels(colour)) / 255


def _mix(start: np.ndarray, end: np.ndarray, amount: np.ndarray | float) -> np.ndarray:
    return start + np.asarray(amount)[..., None] * (end - start)


def _gradient(stops: Sequence[str], places: np.ndarray) -> np.ndarray:
    levels = np.array([_rgb(stop) for stop in stops]).T
    return np.stack([np.interp(places, np.linspace(0, 1, len(stops)), level) for level in levels], axis=-1)


def _bounded(palette: Palette, method: str, diverging: bool) -> np.ndarray:
    neutrality = np.linspace(0, 2, tones.STABILITIES)[: tones.STABILITIES // 2]
    ground, glow = _rgb(palette.ground), _rgb(palette.glow)
    if diverging and method == "escape":  # the light is outside the set
        glow = _mix(ground, glow, 0.4)
    if method == "lyapunov":
        stable = _gradient((palette.ground, *palette.diverge[1:]), neutrality)
    else:
        stable = _mix(ground, glow, 0.55 * neutrality + 0.45 * neutrality**5)
    if method == "escape":  # it makes no claim about cycles, so chaos is ground too
        chaotic = _mix(ground, glow, neutrality**10)
    else:  # dim enough not to pass for period 1
        chaotic = _mix(_rgb(palette.chaos), glow, 0.5 * neutrality**10)
    return np.concatenate([stable, chaotic[::-1]])


def _domes(palette: Palette, centres: np.ndarray, rims: np.ndarray) -> np.ndarray:
    """A row of shades for each pair of colours."""
    return _mix(centres[:, None], rims[:, None], palette.relief * np.linspace(0, 1, tones.SHADES))


def _islands(palette: Palette) -> np.ndarray:
    rows = np.arange(1, tones.ISLAND_ROWS + 1)
    late = tones.EXACT_STEPS * 2 ** ((rows - tones.EXACT_STEPS) / tones.ROWS_PER_DOUBLING)
    steps = np.where(rows <= tones.EXACT_STEPS, rows, late)
    centres, rims = (
        _gradient(palette.escape, np.array([*map(island_place, at)])) for at in (steps, 2 * steps)
    )
    return _domes(palette, centres, rims)


def _cycles(palette: Palette) -> np.ndarray:
    centres = np.array([_rgb(palette.period(2 + hue)) for hue in range(tones.HUES)])
    return _domes(palette, centres, _mix(centres, _rgb(palette.chaos), 0.74))


def _diverging(palette: Palette, method: str) -> np.ndarray:
    steps = 2 ** np.linspace(0, tones.DOUBLINGS, tones.DEPTHS)
    places = np.array([*map(diverging_place, steps)]) * (
        1 if method == "escape" else 0.45
    )  # or the inside leads
    edges = np.linspace(0, 1, tones.EDGES)[:, None] ** 1.2
    return _gradient(palette.diverge, places + (1 - places) * edges)


def light_table(named: Colours | Blend, method: str, diverging: bool) -> np.ndarray:
    """Indexed by tone."""
    palette = colours(named)
    table = np.zeros(tones.WILD, np.uint64)
    for first, stride, rows in (
        (tones.BOUNDED, tones.STABILITIES, _bounded(palette, method, diverging)[None]),
        (tones.ISLANDS, tones.ROW, _islands(palette)),
        (tones.CYCLES, tones.ROW, _cycles(palette)),
        (tones.DIVERGING, tones.DEPTH_ROW, _diverging(palette, method)),
    ):
        places = first + stride * np.arange(len(rows))[:, None] + np.arange(rows.shape[1])
        table[places] = light.from_srgb(rows)
    return np.tile(table, 2)  # a wild tone looks like its tame one
