"""What `animate.widget` returns: a scrubber with sliders, made of Jupyter's own widgets."""

import html
import io
import math
from collections import deque
from collections.abc import Iterable, Mapping
from typing import Any

import ipywidgets
from PIL import Image

from animate.compose import Renderer
from animate.errors import InputError, RenderError
from animate.model.depth import check_depth
from animate.model.parameters import MAP_PARAMETERS, PARAMETERS
from animate.model.scene import Scene, Size
from animate.model.settings import read_render_settings, read_size
from animate.parsing.kinds import Number, is_list
from animate.parsing.spelling import choose, shown
from animate.timeline import Timeline, vet
from animate.timeline.loading import pinned

Span = tuple[float, float]
Sliders = Iterable[str] | Mapping[str, Span] | None

_LONGER_SIDE = 640
_STEPS = 10_000
_ECHOES = 30
"""A browser may send back any of so many of the last values that a slider was given."""
_END = Number(-1e300, 1e300)


class Scrubber(ipywidgets.VBox):
    """A picture over its sliders. They follow the timeline, and one that is moved pins its parameter."""

    def __init__(self, timeline: Timeline, size: Size | str | None, sliders: Sliders) -> None:
        video, spans = timeline.video, _spans(sliders, timeline)
        share = min(1, _LONGER_SIDE / max(video.size))
        size = read_size([math.ceil(round(share * side, 6)) for side in video.size] if size is None else size)
        settings = read_render_settings(size=size, samples=video.samples, transparent=video.transparent)
        self._renderer, self._times = Renderer(settings), timeline.times()
        self._original = self._timeline = timeline
        self._pins: dict[str, Any] = {}
        self._given = {name: deque[float](maxlen=_ECHOES) for name in spans}
        vet(timeline, self._times[:1], size)

        self._picture = ipywidgets.Image(format="png", layout={"max_width": "100%", "margin": "0"})
        self._clock = ipywidgets.Label(layout={"flex": "0 0 5em"})
        self._message = ipywidgets.HTML()
        last, wide = len(self._times) - 1, {"width": "auto", "flex": "1"}
        self._frame = ipywidgets.IntSlider(max=last, readout=False, layout=wide)
        play = ipywidgets.Play(max=last, interval=round(1000 / video.fps), repeat=video.loop)
        ipywidgets.jslink((play, "value"), (self._frame, "value"))
        self._sliders = {name: _slider(name, span) for name, span in spans.items()}
        self._release = ipywidgets.Button(description="Follow the timeline", layout={"width": "auto"})
        rows: list[Any] = [self._picture]
        if last:
            rows.append(ipywidgets.HBox([play, self._frame, self._clock]))
        if spans:
            rows += [*self._sliders.values(), self._release]
        rows.append(self._message)
        super().__init__(rows, layout={"max_width": f"{max(size[0], 400)}px"})

        self._draw()
        self._frame.observe(lambda _: self._show(self._pins), "value")
        self._release.on_click(lambda _: self._show({}))
        for slider in self._sliders.values():
            slider.observe(self._pin, "value")

    @property
    def timeline(self) -> Timeline:
        """The timeline, with the parameters whose sliders were moved pinned as by `--set`."""
        return self._timeline

    @property
    def t(self) -> float:
        """The time on show, in seconds."""
        return self._times[self._frame.value]

    @property
    def scene(self) -> Scene:
        """The scene on show."""
        return self._timeline.at(self.t)

    def _pin(self, change: Any) -> None:
        slider, name, scene = change.owner, change.owner.description, self.scene
        parameter, index = _parameter_of(name, scene)
        # The browser rounds each value that it is given to the slider's step, and reports that as a move.
        place = _place_on(slider, change.new)
        is_echo = any(abs(place - given) < 0.51 * slider.step for given in self._given[name])
        if is_echo and parameter not in self._pins:
            return
        # The browser's sum of steps is a little off, and a whole alpha must be exactly whole.
        new = float(format(change.new, slider.readout_format))
        if parameter not in PARAMETERS:
            value: Any = complex(new, (scene.params or {}).get(name, 0j).imag)
        elif index is None:
            value = round(new) if _is_whole(parameter) else new
        else:
            values = (getattr(each, parameter) for each in scene.maps)
            value = [new if number == index else old for number, old in enumerate(values)]
        self._show(self._pins | {parameter: value})

    def _show(self, pins: dict[str, Any]) -> None:
        """Draw with these parameters pinned. An error shows under the picture, and not in Jupyter's log."""
        try:
            if pins is not self._pins:
                self._timeline, self._pins = pinned(self._original, pins), pins
            self._draw()
            self._message.value = ""
        except (InputError, RenderError) as error:
            self._message.value = f'<p role="alert" style="color: crimson">{html.escape(str(error))}</p>'

    def _draw(self) -> None:
        self._clock.value = f"{self.t:.2f} s"
        self._release.disabled = not self._pins
        frame, png = self._timeline.frame(self.t), io.BytesIO()
        self._follow(frame.scene)
        for part in frame.parts():
            check_depth(part.scene, self._renderer.settings.size)
        try:
            picture = self._renderer.render(frame)
        except KeyboardInterrupt:  # It has stopped this renderer for good.
            self._renderer = Renderer(self._renderer.settings)
            raise
        Image.fromarray(picture).save(png, "PNG", compress_level=1)
        self._picture.value = png.getvalue()

    def _follow(self, scene: Scene) -> None:
        """Set each slider that is not pinned to its value in the scene."""
        for name, slider in self._sliders.items():
            value, is_pinned = _value_of(name, scene), _parameter_of(name, scene)[0] in self._pins
            slider.disabled = value is None
            slider.style.handle_color = "orange" if is_pinned else None
            if value is not None and not is_pinned:
                place = _place_on(slider, value)
                self._given[name].append(place)
                if place < slider.min:
                    slider.min = math.floor(place)
                elif place > slider.max:
                    slider.max = math.ceil(place)
                slider.value = value


def _spans(sliders: Sliders, timeline: Timeline) -> dict[str, Span]:
    """Return the ends of each slider by its name. One of several maps has a number, as in `alpha2`."""
    scene = timeline.at(0)
    params = [name for name in scene.params or () if name != "t"]
    if sliders is None:
        typed = [name for name in ("alpha", "phi") if name in scene.map_names]
        sliders = [*(("alpha", "phi", "branch") if scene.map is None else typed), *params, "height"]
    numeric = [name for name in PARAMETERS if name != "c_power" and _value_of(name, scene) is not None]
    spans: dict[str, Span] = {}
    for spelt in [sliders] if isinstance(sliders, str) else sliders:
        name = spelt if spelt in params else choose(spelt, [*numeric, *params], "parameter with a slider")
        ends = _ends(name, sliders[spelt]) if isinstance(sliders, Mapping) else _usual_ends(name, scene)
        count = len(scene.maps) if name in MAP_PARAMETERS else 1
        spans |= {f"{name}{number}" if count > 1 else name: ends for number in range(1, count + 1)}
    return spans


def _ends(name: str, given: Any) -> Span:
    ends = [_END.read(end) for end in given] if is_list(given) else []
    if len(ends) != 2 or ends[0] >= ends[1] or (_is_geometric(name) and ends[0] <= 0):
        remedy = f"Give two rising numbers{' above 0' * _is_geometric(name)}, as in {{'{name}': (1, 3)}}."
        raise InputError(f"{shown(given)} are not the ends of a slider for {name}", remedy)
    return ends[0], ends[1]


def _usual_ends(name: str, scene: Scene) -> Span:
    value = _value_of(name, scene) or 0
    if name in PARAMETERS and (declared := PARAMETERS[name].slider):
        return declared
    return (value / 100, value * 10) if _is_geometric(name) else (value - math.pi, value + math.pi)


def _slider(name: str, span: Span) -> Any:
    low, high = map(math.log10, span) if _is_geometric(name) else span
    kind = ipywidgets.FloatLogSlider if _is_geometric(name) else ipywidgets.FloatSlider
    # A round step lets the handle rest on whole numbers.
    digits = -round(math.log10((high - low) / _STEPS))
    step, format = 10.0**-digits, ".4g" if _is_geometric(name) else f".{max(digits, 0)}f"
    low, high = math.floor(low / step) * step, math.ceil(high / step) * step
    layout, style = {"width": "auto"}, {"description_width": "7em"}
    return kind(
        min=low, max=high, step=step, description=name, readout_format=format, layout=layout, style=style
    )


def _place_on(slider: Any, value: float) -> float:
    return math.log10(value) if isinstance(slider, ipywidgets.FloatLogSlider) else value


def _parameter_of(name: str, scene: Scene) -> tuple[str, int | None]:
    """Return what a slider sets, by its name in `--set`, and the index of its map if it has one."""
    stem = name.rstrip("0123456789")
    if name in PARAMETERS and name not in (scene.params or ()):
        return name, None
    return (stem, int(name.removeprefix(stem)) - 1) if stem in MAP_PARAMETERS else (f"params.{name}", None)


def _value_of(name: str, scene: Scene) -> float | None:
    """Return the number that a slider stands for in this scene, or None if there is none."""
    parameter, index = _parameter_of(name, scene)
    if parameter not in PARAMETERS:
        return scene.params[name].real if scene.params and name in scene.params else None
    if parameter in MAP_PARAMETERS:
        value = getattr(scene.maps[index or 0], parameter) if (index or 0) < len(scene.maps) else None
    else:
        value = getattr(scene, parameter)
    return value if type(value) in (int, float) else None


def _is_geometric(name: str) -> bool:
    return name in PARAMETERS and PARAMETERS[name].between.startswith("geometric")


def _is_whole(name: str) -> bool:
    return getattr(PARAMETERS[name].kind, "whole", False)
