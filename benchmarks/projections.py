"""What a projection or a user's shader costs: python benchmarks/projections.py

Each is a warm 1080p still, divided by the time of the same scene in the plane. Neither is folded.
"""

from functools import partial

import jax.numpy as jnp
from race import race

from animate import Scene, still


def ink(sample):
    light = jnp.minimum(sample.distance_in_pixels / 2, 1)
    return light, 0.9 * light, 0.7 * light


SCENES = {
    "α = -5.2": {"alpha": -5.2, "conjugate": True, "phi": 1, "height": 3.2},
    "periods, α = -3.4": {"alpha": -3.4, "conjugate": True, "method": "period", "height": 3.6},
    "z² + c": {"center": -0.6, "height": 2.5},
}
VIEWS = {
    "plane": {},
    "inverse": {"projection": "inverse", "center": 0, "height": 3.6},
    "strip": {"projection": "strip", "center": 0, "height": 4},
    "sphere": {"projection": "sphere", "center": 0, "height": 2.2, "tilt": 1.2},
    "own shader": {"shading": ink},
}

if __name__ == "__main__":
    for name, scene in SCENES.items():
        rivals = {
            view: partial(still, Scene(**scene | own), "1080p", fold=False) for view, own in VIEWS.items()
        }
        seconds = race(rivals)
        plane_s = seconds.pop("plane")
        print(
            f"{name}: {plane_s:.3f} s;",
            ", ".join(f"{view} {own / plane_s:.2f}" for view, own in seconds.items()),
        )
