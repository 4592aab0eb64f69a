"""Other programs' words for our settings and values.

A word whose meaning is sure is a synonym, and is accepted. One whose meaning or unit differs between programs
gets a hint. Either applies only where our word is wanted, and never where the word is a setting itself.
"""

import re
from collections.abc import Container


def letters(word: str) -> str:
    """Return what spellings such as `Max-Iter`, `max_iter` and `MaxIter` share."""
    return re.sub("[-_ ]", "", word.lower()).replace("colour", "color").replace("centre", "center")


_SYNONYMS = {
    "alpha": "power exponent p_power",
    "iterations": "max_iter max_iters max_iteration max_iterations max_it iter iters iteration n_iter "
    "n_iters num_iter num_iters n_iterations num_iterations iter_max it_max n_max iteration_limit",
    "escape_radius": "bailout_radius",
    "julia": "julia_c julia_seed p_seed",
    "palette": "cmap colour_map colour_scheme colour_function gradient",
    "fps": "frame_rate frames_per_second",
    "narration": "audio sound voiceover",
    "key": "keyframe keyframes",
    "ease": "easing rate_func",
    "takes": "run_time",
    "smooth": "smoothstep ease_in_out",
    "in": "ease_in ease_in_quad",
    "out": "ease_out ease_out_quad",
    "escape": "escape_time",
}
SYNONYMS = {letters(word): ours for ours, words in _SYNONYMS.items() for word in words.split()}

# Each row: the name that must be wanted for the hint to apply, other programs' words, and the hint.
_HINTS = (
    (
        "center",
        "zoom magnification magn mag scale width radius span diameter frame_height frame_width",
        "Write height, the frame's height in the plane: a zoom of 1e6 is about height = 4e-6.",
    ),
    (
        "center",
        "x y re im real imag cx cy center_x center_y x_center y_center center_re center_im location position",
        'Write the middle of the frame as one point: center = "-0.75+0.1i".',
    ),
    (
        "center",
        "x_min x_max y_min y_max x_lim y_lim x_range y_range corners extent bounds plot_range center_mag",
        "Give the frame's middle and height: center = [-0.75, 0.1] and height = 0.5.",
    ),
    (
        "escape_radius",
        "bailout p_bailout bailout_value threshold horizon r",
        "Write escape_radius. Ultra Fractal and Fractint give its square: bailout 4 is escape_radius = 2.",
    ),
    ("iterations", "n steps max_steps depth", "Write iterations, the most steps of an orbit."),
    ("alpha", "degree order d p", "Write alpha, the exponent of z."),
    (
        "alpha",
        "type fractal fractal_type formula",
        "Set alpha for the exponent, conjugate = true for a tricorn, and julia for a Julia set. "
        'For any other formula, write map = "c sin(z)".',
    ),
    ("conjugate", "tricorn mandelbar conj", "Write conjugate = true."),
    (
        "julia",
        "c seed constant",
        'For a Julia set write julia = "-0.8+0.156i". To move the view, write center.',
    ),
    ("rotation", "angle rotate rotate_angle rot", 'Write rotation, in radians or with a unit: "30deg".'),
    (
        "palette_scale",
        "density colour_density iter_div palette_speed",
        "Write palette_scale. It is 1 by default, and more makes the colours run faster.",
    ),
    (
        "palette_offset",
        "offset colour_offset shift_palette",
        "Write palette_offset, in whole runs of the palette: 0.5 is half way round.",
    ),
    (
        "fps",
        "resolution width pixel_width pixel_height image_size figsize dpi quality",
        'Give the frame in pixels: size = "1920x1080", or size = "720p".',
    ),
    ("fps", "frames n_frames num_frames length run_time", "Write duration, the film's length in seconds."),
    ("fps", "interval", "Write fps, the frames in a second: an interval of 40 ms is fps = 25."),
    (
        "samples",
        "antialias antialiasing aa supersample supersampling oversample oversampling",
        "Write samples, the most samples in a pixel: 3×3 is samples = 9.",
    ),
    ("shutter", "motion_blur blur", "Write shutter, the share of a frame's time that it shows, such as 0.5."),
    ("loop", "repeat", "Write loop = true."),
    ("takes", "duration length", "Write takes, the seconds after the previous key."),
    ("lasts", "duration length run_time", "Write lasts, the seconds for which it is on show."),
    ("until", "end stop", "Write until, the time at which it goes."),
    ("ease", "start begin", "Write from for the time at which the move starts, and at for its end."),
    ("at", "time t frame start begin", "Write at, a time in seconds."),
    ("ease", "interpolation transition", 'Write ease, such as ease = "linear".'),
    ("spline", "there_and_back", "Write two keys: one that goes there, and one that comes back."),
    (
        "spline",
        "hold constant",
        'Write "step" to hold the value until the key, or "linear" for a steady pace.',
    ),
    ("t", "time frame", "Write t, the film's time in seconds."),
    ("deg", "rad", "Leave it out: angles are in radians unless they say deg."),
    ("deg", "inf infinity nan", "Write a finite number."),
)


def hint(word: str, wanted: Container[str]) -> str:
    """Return advice for another program's `word` where one of `wanted` belongs, or "" if there is none."""
    word = letters(word)
    rows = (text for ours, words, text in _HINTS if ours in wanted and word in map(letters, words.split()))
    return next(rows, "")
