"""Macros of maths that MathJax lacks: a body, its number of arguments, and the default of an optional one."""

from animate.tex.characters import SIGNS
from animate.tex.symbols import SYMBOLS

RIGHT_EDGE = "\u2060"
"""This invisible word ends a row that is set flush left. The formula's box is widened to reach it."""

_IDLE = (
    "allowbreak",
    "centering",
    "displaylimits",
    "nobreak",
    "nobreakdash",
    "protect",
    "qedhere",
    "relax",
    "-",
)
_ACCENTS = ("hat", "check", "tilde", "acute", "grave", "dot", "ddot", "breve", "bar", "vec")
# A row of its own that takes no width, so that the columns above and below still line up.
_INTERTEXT = rf"\rlap{{\text{{#1}}\text{{{RIGHT_EDGE}}}}}\\"

MACROS: dict[str, str | tuple[str, int] | tuple[str, int, str]] = {
    **{name: rf"\text{{{sign}}}" for name, sign in SIGNS.items() if name[:4] == "text" and ord(sign) > 127},
    **SYMBOLS,
    # Of LaTeX, amsmath and mathtools, which MathJax lacks. Those that arrange a page do nothing.
    **dict.fromkeys(_IDLE, ""),
    **dict.fromkeys(("displaybreak", "allowdisplaybreaks"), ("", 1, "")),
    **dict.fromkeys(("raisetag", "vspace"), ("", 1)),
    **dict.fromkeys(("intertext", "shortintertext"), (_INTERTEXT, 1)),
    **{name.title(): f"\\{name}" for name in _ACCENTS},
    "lefteqn": (r"\rlap{\displaystyle #1}", 1),
    "smashoperator": ("#2", 2, ""),
    "mathcolor": r"\textcolor",
    "providecommand": r"\newcommand",
    "raisebox": (r"\raise#1{\text{#2}}", 2),
    "textsuperscript": (r"{}^{\text{#1}}", 1),
    "textsubscript": (r"{}_{\text{#1}}", 1),
    "alignhere": "{}",
    "hm": r"\boldsymbol",
    "footnotesize": r"\small",
    "medspace": r"\:",
    "enskip": r"\enspace",
    "vcentcolon": r"\mathrel{\centercolon}",
    "iddots": "⋰",
    "qed": r"\quad\square",
    "mathdollar": r"\$",
    "mathunderscore": r"\_",
    "mathellipsis": r"\ldots",
    "mathsection": r"\S",
    "mathparagraph": "¶",
    "mathsterling": "£",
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
    # Of matplotlib's mathtext, which set the first release's maths. Stored timelines may hold these.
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
