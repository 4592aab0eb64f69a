"""Writes data/deep_truth.json: each pixel of each deep place, iterated alone in arbitrary precision.

Run it with the names of the places to compute again, or with none for those that the file lacks. A pixel
whose escape step does not survive small nudges is not steady, and is stored as -1.
"""

import cmath
import json
import math
import sys
import tomllib
from pathlib import Path

import gmpy2

from animate import Scene
from animate.parsing.digits import parts_of

PLACES = tomllib.loads((Path(__file__).parent / "data" / "deep_places.toml").read_text(encoding="utf-8"))
TRUTH = Path(__file__).parent / "data" / "deep_truth.json"
NUDGES = [cmath.rect(1e-5, 0.9 + 1.6 * k) for k in range(12)]
"""In pixels. A step count must survive two. "No escape" must survive all, since chaos often gives it by
chance."""


def scene_of(name):
    return Scene(**{key: value for key, value in PLACES[name].items() if key not in ("source", "size")})


def long(point):
    return gmpy2.mpc(*(gmpy2.mpfr(str(part)) for part in parts_of(point)))


def angle(radians):
    quarters = radians / (math.pi / 2)
    return quarters * gmpy2.const_pi() / 2 if quarters.is_integer() else gmpy2.mpfr(radians)


def step_of(f, c):
    """Return the map as a function of z, straight from its definition."""
    phi, branch, turn, addend = angle(f.phi), angle(f.branch), 2 * gmpy2.const_pi(), c**f.c_power
    if f.alpha == 2 and not f.phi:
        return lambda z: gmpy2.square(z.conjugate() if f.conjugate else z) + addend

    def step(z):
        theta = gmpy2.phase(z)
        theta -= turn * gmpy2.floor((theta - branch) / turn)
        return gmpy2.rect(abs(z) ** f.alpha, phi + f.sign * f.alpha * theta) + addend

    return step


def orbit(scene, offset):
    """Yield z1, z2, ... of the point at `offset` from the scene's centre, in the current precision."""
    point, in_c = long(scene.center) + offset, scene.julia is None
    steps = [step_of(f, point if in_c else long(scene.julia)) for f in scene.maps]
    z = point ** scene.maps[0].c_power if in_c else point
    for k in range(in_c, sys.maxsize):
        yield (z := steps[k % len(steps)](z))


def precision(scene):
    """Return a context with enough digits. A Julia view near 0 loses up to α² times its own at the pole."""
    factor = 1 if scene.julia is None else math.ceil(max(f.alpha**2 for f in scene.maps))
    return gmpy2.context(precision=100 - round(math.log2(scene.height)) * factor)


def escape(scene, offset):
    with precision(scene):
        limit = gmpy2.mpfr(scene.escape_radius) ** 2
        steps = zip(range(1, scene.iterations + 1), orbit(scene, offset), strict=False)
        return next((k for k, z in steps if gmpy2.norm(z) >= limit), 0)


def offsets(scene, size):
    """Return the offsets of the pixels' centres, in reading order."""
    (width, height), step = size, scene.view.step(size)
    return [
        step * complex(x + 0.5 - width / 2, height / 2 - y - 0.5) for y in range(height) for x in range(width)
    ]


def steady_escapes(scene, size):
    def steady(offset):
        value = escape(scene, offset)
        nudged = (
            escape(scene, offset + nudge * scene.height / size[1]) for nudge in NUDGES[: 2 if value else None]
        )
        return value if all(other == value for other in nudged) else -1

    return [steady(offset) for offset in offsets(scene, size)]


if __name__ == "__main__":
    truth = json.loads(TRUTH.read_text(encoding="utf-8")) if TRUTH.exists() else {}
    for name in sys.argv[1:] or sorted(
        PLACES.keys() - truth.keys(), key=lambda name: PLACES[name]["iterations"]
    ):
        truth[name] = steady_escapes(scene_of(name), PLACES[name]["size"])
        lines = (f"{json.dumps(name)}: {json.dumps(truth[name])}" for name in PLACES if name in truth)
        TRUTH.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
