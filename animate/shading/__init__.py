"""From measurements to colours: shaders, the tiles of texels that they fill, and the pixels read from
those."""
