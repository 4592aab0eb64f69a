"""The palettes that a scene can name or spell out, and the blends between them."""

import math
from dataclasses import dataclass, fields, replace
from functools import cache, lru_cache
from typing import Any

from animate.colour import oklab
from animate.colour.palette import Palette, there_and_back
from animate.colour.srgb import brightness

_MOST_STOPS = 256


@dataclass(frozen=True)
class Gradient:
    """Evenly spaced `#rrggbb` colours from a colour map or a palette file."""

    stops: tuple[str, ...]
    name: str
    ground: str | None = None
    """The colour of the set's inside. With one, the stops are a cycle that is drawn as it is, unfaded."""

    def written(self) -> dict[str, Any]:
        """Return the form in which a timeline can hold it without its file."""
        return {"gradient": list(self.stops), "name": self.name} | (
            {"ground": self.ground} if self.ground else {}
        )

    def __str__(self) -> str:
        return self.name


Colours = str | tuple[str, ...] | Gradient
"""The name of a palette or a colour map, a list of colours that starts with the ground, or a gradient."""


@dataclass(frozen=True)
class Blend:
    """A palette on its way from `start` (amount 0) to `end` (amount 1)."""

    start: Colours
    end: Colours
    amount: float


_PAPER = Palette(
    ground="#ffffff",
    glow="#ffffff",
    chaos="#000000",
    escape=("#000000",),
    diverge=("#000000",),
    edge="#ffffff",
    periods=("#bdbdbd", "#525252", "#e0e0e0", "#858585", "#303030"),
    ink="#000000",
    accent="#707070",
    depth=0.0,
)

PALETTES = {
    "night": Palette(
        ground="#060c1a",
        glow="#1f4c94",
        chaos="#0b0a14",
        escape=("#fff0bd", "#ffb36b", "#f9656a", "#cc3a90", "#7a34a8", "#3b2a80"),
        diverge=(
            "#1c3a90",
            "#5238b4",
            "#b03a9c",
            "#f9656a",
            "#ffb050",
            "#e8506e",
            "#7a30a8",
            "#24309c",
            "#1f84dc",
            "#3fd8d8",
            "#2074cc",
            "#1c3a90",
        ),
        edge="#fff0bd",
        haze=1.0,
        periods=(
            "#f7a938",
            "#f23f5d",
            "#22bdb0",
            "#a56de6",
            "#96cc3c",
            "#f56aa3",
            "#48a5f5",
            "#f5e05c",
            "#3fd08a",
            "#d94fd0",
            "#c9d4ff",
        ),
        ink="#f2f4f8",
        accent="#6fe3ff",
    ),
    "day": Palette(
        ground="#fbf9f4",
        glow="#a9cbee",
        chaos="#2a2838",
        escape=("#f29a1f", "#e0482f", "#b01f62", "#62238c", "#232c7a", "#141a45"),
        diverge=(
            "#8fbfee",
            "#a08ae0",
            "#d8559a",
            "#ee6a45",
            "#f7b33c",
            "#b9d98a",
            "#3fbdb2",
            "#4a9be0",
            "#8fbfee",
        ),
        edge="#1a1c54",
        haze=1.0,
        periods=(
            "#f5a623",
            "#dd2a48",
            "#0fa398",
            "#8a4fd6",
            "#77b320",
            "#e84f92",
            "#2484dc",
            "#dcc020",
            "#1f8f55",
            "#b82fb0",
            "#6f7fb8",
        ),
        ink="#16192b",
        accent="#00729e",
        depth=0.6,
    ),
    # Periods take the colours of Okabe and Ito's Color Universal Design; escapes vary from yellow to blue.
    "colorblind": Palette(
        ground="#070b14",
        glow="#27405f",
        chaos="#000000",
        escape=("#fff3b0", "#f0c93c", "#b3a369", "#5f86b5", "#2a5599", "#182f66"),
        diverge=("#16306a", "#2a62b0", "#74aede", "#e4ddb0", "#f0c030", "#c98a1a", "#7f86a8", "#16306a"),
        edge="#fff8d0",
        haze=1.0,
        periods=("#e69f00", "#56b4e9", "#d55e00", "#f0e442", "#0072b2", "#cc79a7", "#009e73"),
        ink="#f5f5f5",
        accent="#8fd4ff",
        depth=0.6,
    ),
    "paper": _PAPER,
    "paper-inverted": replace(
        _PAPER,
        ground="#000000",
        glow="#000000",
        chaos="#ffffff",
        escape=("#ffffff",),
        diverge=("#ffffff",),
        edge="#000000",
        ink="#ffffff",
        accent="#a0a0a0",
    ),
}


@cache
def colour_map_names() -> tuple[str, ...]:
    """Return the names of matplotlib's colour maps. One that ends in `_r` is reversed."""
    from matplotlib import colormaps

    return tuple(colormaps)


def _colour_map(name: str) -> tuple[str, ...]:
    from matplotlib import colormaps

    return sampled(colormaps[name])


def sampled(colour_map: Any) -> tuple[str, ...]:
    """Return evenly spaced colours of a matplotlib `Colormap`."""
    gaps = min(max(colour_map.N - 1, 1), 64)
    return tuple("#" + bytes(map(int, colour_map(k / gaps, bytes=True)[:3])).hex() for k in range(gaps + 1))


def _with_ground(ground: str, **colours: Any) -> Palette:
    """Return a palette with the ink of `day` or `night`, whichever shows on this ground."""
    return replace(PALETTES["day" if brightness(ground) > 0.3 else "night"], ground=ground, **colours)


def _from_list(listed: tuple[str, ...]) -> Palette:
    """Return the palette whose ground is the first colour. The others serve escapes and periods in turn."""
    ground, rest = listed[0], listed[1:]
    return _with_ground(
        ground,
        glow=oklab.mix(ground, rest[-1], 0.4),
        chaos=oklab.mix(ground, "#000000", 0.5),
        escape=rest,
        diverge=there_and_back(rest),
        edge=rest[-1],
        periods=rest,
        haze=0.0,
    )


def _from_gradient(stops: tuple[str, ...]) -> Palette:
    """Return a palette whose ground is a deep shade of the darkest stop, and whose edge is the brightest."""
    darkest, brightest = min(stops, key=brightness), max(stops, key=brightness)
    lightness, a, b = oklab.from_colour(darkest)
    share = min(0.16 / max(lightness, 1e-3), 1)
    ground = oklab.to_colour((share * lightness, share * a, share * b))
    visible = [stop for stop in stops if oklab.distance(stop, ground) > 0.3] or [brightest]
    closed = oklab.distance(stops[0], stops[-1]) < 0.08
    # The first island is the largest, and must not sink into the ground.
    starts_bright = brightness(stops[0]) > brightness(stops[-1]) + 0.05
    return _with_ground(
        ground,
        glow=oklab.mix(ground, min(visible, key=brightness), 0.8),
        chaos=oklab.mix(ground, "#000000", 0.5),
        escape=stops if starts_bright else _from_brightest(stops, closed),
        diverge=(*stops, stops[0]) if closed else there_and_back(stops),
        edge=brightest,
        periods=_far_apart(visible),
        haze=0.8,
    )


def _from_cycle(stops: tuple[str, ...], ground: str) -> Palette:
    """Return a palette as another program draws it: the colours run one way, and nothing glows or fades."""
    cycle = stops if stops[0] == stops[-1] else (*stops, stops[0])
    periods = _from_gradient(stops).periods
    return _with_ground(
        ground, glow=ground, chaos=ground, escape=stops, diverge=cycle, edge=ground, periods=periods, haze=0.0
    )


def _far_apart(stops: list[str]) -> tuple[str, ...]:
    """Choose colours for the periods 2 to 12, each unlike those just before it and half its period's."""
    stops, chosen = stops[:: len(stops) // 32 + 1], [max(stops, key=brightness)]

    def clearance(stop: str) -> float:
        period = len(chosen) + 2
        half = oklab.distance(stop, chosen[period // 2 - 2]) if period % 2 == 0 else math.inf
        return min(half / 3, *(oklab.distance(stop, other) for other in chosen[-5:]))

    while len(chosen) < 11:
        chosen.append(max(stops, key=clearance))
    return tuple(chosen)


def _from_brightest(stops: tuple[str, ...], closed: bool) -> tuple[str, ...]:
    """Return a cycle turned to start at its brightest colour, or any other gradient reversed."""
    first = stops.index(max(stops, key=brightness))
    return stops[first:] + stops[:first] if closed else stops[::-1]


def _mixed(start: Palette, end: Palette, amount: float) -> Palette:
    def mix(name: str) -> Any:
        first, second = getattr(start, name), getattr(end, name)
        if isinstance(first, float):
            return first + amount * (second - first)
        if name in ("ink", "accent") and oklab.distance(start.ink, end.ink) > 0.3:
            # Light and dark ink would pass through the ground's own grey, so the one that shows better wins.
            ground = mix("ground")
            return max((start, first), (end, second), key=lambda side: oklab.distance(side[0].ink, ground))[1]
        if isinstance(first, str):
            return oklab.mix(first, second, amount)
        if name == "periods":
            pairs = [(start.period(p), end.period(p)) for p in range(2, 2 + _MOST_STOPS)]
        else:
            gaps = min(math.lcm(max(len(first) - 1, 1), max(len(second) - 1, 1)), _MOST_STOPS)
            pairs = [
                (oklab.gradient(first, k / gaps), oklab.gradient(second, k / gaps)) for k in range(gaps + 1)
            ]
        mixes = {pair: oklab.mix(*pair, amount) for pair in set(pairs)}
        return tuple(mixes[pair] for pair in pairs)

    return Palette(**{field.name: mix(field.name) for field in fields(Palette)})


@lru_cache(maxsize=64)
def colours(palette: Colours | Blend) -> Palette:
    """Return the colours of a scene's `palette`."""
    if isinstance(palette, str):
        return PALETTES.get(palette) or _from_gradient(_colour_map(palette))
    if isinstance(palette, Gradient):
        return _from_cycle(palette.stops, palette.ground) if palette.ground else _from_gradient(palette.stops)
    if isinstance(palette, tuple):
        return _from_list(palette)
    return _mixed(colours(palette.start), colours(palette.end), palette.amount)
