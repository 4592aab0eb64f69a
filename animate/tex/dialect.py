"""The TeX that is accepted: LaTeX's usual maths packages, and the liberties that stored timelines take."""

import itertools
import re

from animate.errors import InputError
from animate.tex.symbols import SYMBOLS

NESTING = 20
"""The most groups, `\\left`s and environments that may be open at once."""

# Those that load files, make links or set styles (require, html, bbox and so on) are left out on purpose.
PACKAGES = (
    "ams", "amscd", "boldsymbol", "braket", "enclose", "cancel", "centernot", "newcommand", "color",
    "configmacros", "gensymb", "mathtools", "textmacros", "upgreek",
)  # fmt: skip

MACROS: dict[str, str | tuple[str, int]] = {
    **SYMBOLS,
    # Of packages that MathJax lacks.
    "bm": (r"\boldsymbol{#1}", 1),
    "mathbbm": (r"\mathbb{#1}", 1),
    "mathds": (r"\mathbb{#1}", 1),
    "nicefrac": (r"{}^{#1}\!/_{\!#2}", 2),
    "ensuremath": ("{#1}", 1),
    "emph": (r"\textit{#1}", 1),
    "llbracket": r"\mathopen{[\![}",
    "rrbracket": r"\mathclose{]\!]}",
    "colon": r"\mkern2mu{:}\mkern6mu",  # As amsmath spaces it.
    # There is no margin to put an equation's number in.
    "tag": (r"\qquad\text{(#1)}", 1),
    # Of matplotlib's mathtext.
    "mathdefault": (r"\mathrm{#1}", 1),
    "mathregular": (r"\mathrm{#1}", 1),
    "mathbfit": (r"\boldsymbol{#1}", 1),
    "widebar": (r"\overline{#1}", 1),
    "leftparen": "(",
    "rightparen": ")",
    "leftbrace": r"\{",
    "rightbrace": r"\}",
    "coloneq": r"\coloneqq",
    "thickspace": r"\;",
    "/": r"\,",
    "'": r"\acute",
    "`": r"\grave",
    '"': r"\ddot",
    ".": r"\dot",
    "^": r"\hat",
    "~": r"\tilde",
}

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)
_OPENS, _CLOSES = ("{", r"\left", r"\begin"), ("}", r"\right", r"\end")
_BARE_LENGTH = re.compile(r"(\\hspace\s*\{\s*[-+]?[0-9.]+)\s*\}")
_PLAIN_WORDS = re.compile(r"\\text\{[^{}$\\]*\}")
# Signs that stand for themselves, unless the formula has one of the commands that give them a use.
_USED_BY = {
    "%": set(),
    "&": {r"\begin", r"\\", r"\cr", r"\matrix", r"\pmatrix", r"\cases"},
    "#": {r"\newcommand", r"\renewcommand", r"\def", r"\color", r"\textcolor", r"\colorbox", r"\fcolorbox"},
}


def standard(tex: str) -> str:
    """`tex` as LaTeX would want it. `%` is no comment, a bare length is in ems, and `\\text{a_b}` is text."""
    if re.search("[\0\ud800-\udfff]", tex):
        raise InputError("the maths holds a code that is no character", "Remove it.")
    tokens = _TOKEN.findall(tex)
    if max(itertools.accumulate((t in _OPENS) - (t in _CLOSES) for t in tokens), default=0) > NESTING:
        raise InputError(f"the maths is nested more than {NESTING} deep", "Split it into simpler formulas.")
    if r"\mmlToken" in tokens:  # MathJax's own way to write any element, such as an image.
        raise InputError(r"\mmlToken is not TeX", "Remove it.")
    literal = {sign for sign, commands in _USED_BY.items() if commands.isdisjoint(tokens)}
    tex = _PLAIN_WORDS.sub(_as_text, tex)
    tex = _TOKEN.sub(lambda token: "\\" * (token[0] in literal) + token[0], tex)
    return _BARE_LENGTH.sub(r"\1em}", tex.replace(r"\hspace*", r"\hspace"))


def _as_text(words: re.Match[str]) -> str:
    return re.sub("[_#&]", r"\\\g<0>", words[0]).replace("---", "—").replace("--", "–")
