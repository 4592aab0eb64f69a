"""From measurements to colours: shaders fill tiles of texels, and pixels are read from those."""
