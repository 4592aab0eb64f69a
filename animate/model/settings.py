"""How frames are drawn, as opposed to what they show."""

import re
from dataclasses import dataclass
from typing import Any, Literal

from animate import limits
from animate.errors import InputError
from animate.model.scene import Size
from animate.parsing.kinds import Choice, Custom, Flag, Kind, Number, Setting, array, is_list
from animate.parsing.spelling import plain_word, shown

NAMED_SIZES = {
    "360p": (640, 360),
    "480p": (854, 480),
    "540p": (960, 540),
    "720p": (1280, 720),
    "1080p": (1920, 1080),
    "1440p": (2560, 1440),
    "2160p": (3840, 2160),
    "4k": (3840, 2160),
    "8k": (7680, 4320),
    "square": (1080, 1080),
    "portrait": (1080, 1920),
}
_SIDE = Number(1, limits.FRAME_SIDE, whole=True)
SAMPLES = Number(1, limits.SAMPLES, whole=True)


def read_size(value: Any) -> Size:
    """Read a frame's size from `"1920x1080"`, `[1920, 1080]` or a name such as `"720p"`."""
    sides = value
    if isinstance(value, str):
        found = re.fullmatch(r"([0-9]+) *[x×*] *([0-9]+)", plain_word(value))
        sides = found.groups() if found else NAMED_SIZES.get(plain_word(value))
    if not is_list(sides) or len(sides) != 2:
        remedy = f'Write "1920x1080", or one of: {", ".join(NAMED_SIZES)}.'
        raise InputError(f"{shown(value)} is not a frame size", remedy)
    width, height = (_SIDE.read(side) for side in sides)
    limits.check_count(width * height, limits.FRAME_PIXELS, "pixels", "Use a smaller frame.")
    return width, height


SIZE = Custom(
    read_size, {"anyOf": [{"type": "string", "examples": list(NAMED_SIZES)}, array(_SIDE.schema(), 2, 2)]}
)


Shortcut = Literal[
    "folding",
    "wedges",
    "adaptive",
    "squares",
    "pooling",
    "denoising",
    "float32",
    "mixed precision",
    "sharing",
    "strip",
    "kept samples",
]
"""The ways in which a picture departs from the plain route. docs/architecture.md describes each."""


@dataclass(frozen=True)
class RenderSettings:
    """How frames are drawn."""

    size: Size = (1920, 1080)
    samples: int = 4
    fold: bool = True
    adaptive: bool = True
    precision: Literal["auto", "single", "double"] = "auto"
    device: Literal["auto", "cpu", "gpu"] = "auto"
    transparent: bool = False
    """Whether pictures get a fourth channel, alpha, in which the ground is see-through."""
    reuse: bool = False
    """Whether the frames of a camera move share their samples. That pays in a film, and not for one frame."""
    plain: bool = False
    """Whether every shortcut is off."""
    without: tuple[Shortcut, ...] = ()
    """Further shortcuts to leave out, for tests and benchmarks."""

    def uses(self, shortcut: Shortcut) -> bool:
        switches = {"folding": self.fold, "adaptive": self.adaptive, "sharing": self.reuse}
        return switches.get(shortcut, True) and not self.plain and shortcut not in self.without


_KINDS: dict[str, Kind] = {
    "size": SIZE,
    "samples": SAMPLES,
    "fold": Flag(),
    "adaptive": Flag(),
    "precision": Choice(("auto", "single", "double")),
    "transparent": Flag(),
    "reuse": Flag(),
    "plain": Flag(),
    "device": Choice(("auto", "cpu", "gpu")),
}


def read_render_settings(**arguments: Any) -> RenderSettings:
    """Return the settings for arguments in any form that a file or a flag takes."""
    return RenderSettings(
        **{name: Setting(name, _KINDS[name], None, "").read(value) for name, value in arguments.items()}
    )
