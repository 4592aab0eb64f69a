"""The plain float64 route: the definitions in NumPy, with no shortcut. Every fast path is judged by it."""

import numpy as np

TURN = 2 * np.pi


def grid(scene, size):
    """The pixel centres, shape (H, W)."""
    width, height = size
    rows, columns = np.mgrid[:height, :width]
    offset = (columns + 0.5 - width / 2) + 1j * (height / 2 - rows - 0.5)
    return scene.center + offset * (scene.height / height) * np.exp(-1j * scene.rotation)


def apply(f, z, c):
    """One map. |z|^alpha is capped at 1e150, which stands for the point at infinity."""
    with np.errstate(all="ignore"):
        theta = f.branch + np.mod(np.angle(z) - f.branch, TURN)
        size = np.minimum(np.abs(z) ** f.alpha, 1e150)
        return size * np.exp(1j * (f.phi + f.sign * f.alpha * theta)) + c**f.c_power


def orbit(scene, points):
    """Yields (z_k, the map that made it) for k = 1, 2, ..."""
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
    """The least k in 1..N with |z_k| >= R, else 0."""
    steps = np.zeros(points.shape, int)
    for k, (z, _) in zip(range(1, scene.iterations + 1), orbit(scene, points), strict=False):
        steps[(steps == 0) & (np.abs(z) >= scene.escape_radius)] = k
    return steps


def steady(measure, scene, points, nudge):
    """The measured values, and where they survive moving the point by `nudge` in four directions."""
    values = measure(scene, points)
    same = [measure(scene, points + nudge * np.exp(1j * (0.4 + k * TURN / 4))) == values for k in range(4)]
    return values, np.all(same, axis=0)
