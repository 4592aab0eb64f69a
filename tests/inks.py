"""Shapes as pixels, for tests of text and cards."""

import numpy as np

from animate.shapes import flattened, inked
from animate.shapes.pixels import draw, sprite_of


def white_on_black(shapes, size):
    picture = np.zeros((size[1], size[0], 3), np.uint8)
    draw(picture, [inked("#ffffff", shapes)])
    return picture


def words(run):
    """Return an image of each word or symbol of a line, from left to right."""
    shapes = sorted(flattened(run.shapes), key=lambda shape: shape.at.real)
    sprites = (sprite_of([shape.moved(-shape.at)]) for shape in shapes)
    return [sprite.image for sprite in sprites if sprite]


def image_of(card):
    return sprite_of([card.at(0j)]).image
