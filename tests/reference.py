"""The plain float64 route: the definitions in NumPy, with no shortcut. Every fast path is judged by it."""

from dataclasses import replace
from itertools import islice, pairwise

import numpy as np

from animate import Scene

TURN = 2 * np.pi


def grid(scene, size):
    """Return the pixel centres, shape (H, W)."""
    width, height = size
    rows, columns = np.mgrid[:height, :width]
    offset = (columns + 0.5 - width / 2) + 1j * (height / 2 - rows - 0.5)
    return scene.center + offset * (scene.height / height) * np.exp(-1j * scene.rotation)


def apply(f, z, c):
    """Apply one map. |z|^alpha is capped at 1e150, which stands for the point at infinity."""
    with np.errstate(all="ignore"):
        theta = f.branch + np.mod(np.angle(z) - f.branch, TURN)
        size = np.minimum(np.abs(z) ** f.alpha, 1e150)
        return size * np.exp(1j * (f.phi + f.sign * f.alpha * theta)) + c**f.c_power


def orbit(scene, points):
    """Yield (z_k, the map that made it) for k = 1, 2, ..."""
    maps = scene.maps
    if scene.julia is None:
        c, z, k = points, points ** maps[0].c_power, 1
    else:
        c, z, k = np.complex128(scene.julia), points, 0
    while True:
        f = maps[k % len(maps)]
        z = apply(f, z, c)
        yield z, f
        k += 1


def escape(scene, points):
    """Return the least k in 1..N with |z_k| >= R, else 0."""
    steps = np.zeros(points.shape, int)
    for k, (z, _) in zip(range(1, scene.iterations + 1), orbit(scene, points), strict=False):
        steps[(steps == 0) & (np.abs(z) >= scene.escape_radius)] = k
    return steps


def steady(measure, scene, points, nudge):
    """Return the measured values, and where they survive moving the point by `nudge` in four directions."""
    values = measure(scene, points)
    same = [measure(scene, points + nudge * np.exp(1j * (0.4 + k * TURN / 4))) == values for k in range(4)]
    return values, np.all(same, axis=0)


def chord(z, w):
    """Return the distance on the sphere, where cycles through ∞ can be compared."""
    return np.abs(z - w) / np.hypot(1, np.abs(z)) / np.hypot(1, np.abs(w))


def settled(scene, points, steps):
    """Return the orbits after about this many steps. One that has come to rest is left there."""
    maps = scene.maps
    c = points.ravel() if scene.julia is None else np.full(points.size, scene.julia)
    z = c ** maps[0].c_power if scene.julia is None else points.ravel().copy()
    in_turn = maps if scene.julia is not None else maps[1:] + maps[:1]
    moving, diverges = np.arange(len(z)), min(f.alpha for f in maps) > 0
    for _ in range(max(steps // (120 * len(maps)), 1)):
        before = now = z[moving]
        own_c, rests = c[moving], np.zeros(len(moving), bool)
        for _ in range(120):
            for f in in_turn:
                now = apply(f, now, own_c)
            rests |= np.abs(now - before) < 1e-15 * np.abs(before)
        z[moving] = now
        moving = moving[~(rests | (diverges & (np.abs(now) > 1e12)))]
    return z, c, in_turn


def period(scene, points, settle=20_000, tolerance=1e-9):
    """Return the least period in rounds after `settle` steps, if the whole cycle then repeats; else 0."""
    with np.errstate(all="ignore"):
        now, c, maps = settled(scene, points, settle)
        rounds = []
        for _ in range(2 * scene.max_period):
            rounds.append(now)
            for f in maps:
                now = apply(f, now, c)
    z, periods = np.array(rounds), np.zeros(len(now), int)
    for p in range(scene.max_period, 0, -1):
        near = chord(z[0], z[p]) < 1e4 * tolerance
        error = chord(z[:p, near], z[p : 2 * p, near]).max(axis=0)
        # Where a divisor of the period nearly repeats too, the orbit has not decided between them.
        doubt = (error < 1e4 * tolerance) & (periods[near] % p == 0)
        periods[near] = np.where(error < tolerance, p, np.where(doubt, 0, periods[near]))
    if min(f.alpha for f in maps) > 0:
        periods[np.abs(z[-1]) > 1e12] = 0  # ∞ is no cycle of a polynomial's
    return periods.reshape(points.shape)


def lyapunov(scene, points, settle=600, steps=840):
    """Return the mean of ln|f'| over `steps` steps of the settled orbit."""
    pairs = pairwise(islice(orbit(scene, points), settle, settle + steps + 1))
    with np.errstate(all="ignore"):
        return (
            sum(np.log(abs(f.alpha)) + (f.alpha - 1) * np.log(np.abs(z)) for (z, _), (_, f) in pairs) / steps
        )


def linear(picture):
    """Return sRGB bytes as linear light."""
    levels = picture / 255
    return np.where(levels <= 0.04045, levels / 12.92, ((levels + 0.055) / 1.055) ** 2.4)


def error(picture, ideal):
    """Return the root mean square difference, in levels of 255."""
    return np.sqrt(np.mean((picture.astype(float) - ideal) ** 2))


def closer(scene, height):
    """Return a view of this height about a point of the scene that escapes late."""
    points = grid(scene, (48, 36)).ravel()
    steps = escape(scene, points)
    return replace(scene, center=complex(points[np.argmin(np.abs(steps - 30))]), height=height)


def random_scenes(seed, count, maps=1, julia=False, iterations=61):
    """Return maps from all over the family. Every third scene has whole exponents."""
    rng = np.random.default_rng(seed)

    def scene(number):
        alpha = rng.choice([-1, 1], maps) * rng.uniform(1.3, 9 if maps == 1 else 3.5, maps)
        return Scene(
            alpha=alpha.round() if number % 3 == 0 else alpha,
            phi=rng.uniform(-7, 7, maps),
            branch=rng.uniform(-7, 7, maps),
            conjugate=rng.random(maps) < 0.5,
            c_power=rng.choice([1, 1, 1, 2, -1, -2, 3], maps),
            julia=complex(*rng.uniform(-0.8, 0.8, 2)) if julia else None,
            center=complex(*rng.uniform(-0.3, 0.3, 2)),
            rotation=rng.uniform(-3, 3),
            height=3,
            iterations=iterations,
        )

    return [scene(number) for number in range(count)]
