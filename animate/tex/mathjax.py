"""MathJax, run in an embedded JavaScript engine that can reach no file and no network.

The engine starts with the first formula, so a film without maths never loads it.
"""

import itertools
import json
import os
import re
import threading
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any, TypedDict

from animate.errors import InputError
from animate.extras import packaged_file
from animate.tex import dialect
from animate.tex.macros import MACROS, RIGHT_EDGE

_COMPONENTS = (
    "core",
    "adaptors/liteDOM",
    "input/tex-base",
    *(f"input/tex/extensions/{package}" for package in dialect.PACKAGES),
    "output/svg",
    "output/svg/fonts/tex",
)
_SETTINGS = {
    "steps": 40_000,  # As bridge.js counts them. A matrix of 14 by 14 fits.
    "depth": 4 * dialect.NESTING + 10,  # Levels of MathML; an environment takes four.
    "rightEdge": RIGHT_EDGE,
    "options": {"packages": ["base", *dialect.PACKAGES], "macros": MACROS},
}
_MEMORY_BYTES = 128 * 2**20
_STACK_BYTES = 2 * 2**20
_LOCK = threading.Lock()
# MathJax never frees a parser, of about 100 kB, and each request makes one. So the engine is replaced.
_REQUESTS_PER_ENGINE = 200
_requests = itertools.count()

Measure = Callable[[str, str], tuple[float, float, float]]
"""The width, ascent and descent in ems of some words, given their font in words such as "bold"."""


class Node(TypedDict):
    """An element of MathML. `spaced` says whether TeX leaves a gap before it."""

    kind: str
    text: str
    children: list["Node"]
    attributes: dict[str, Any]
    spaced: bool


def to_mathml(tex: str) -> Node:
    return _ask("mathml", tex)


def to_svg(tex: str, display: bool, measure: Measure) -> str:
    """Return a formula as SVG in thousandths of an em, with the baseline at y = 0.

    Its words are `<text>` elements, which are sized by `measure`.
    """
    answer = _ask("svg", tex, display, [])
    if unmeasured := answer["unmeasured"]:
        answer = _ask("svg", tex, display, [(words, measure(*words)) for words in unmeasured])
    return answer["svg"]


def _ask(request: str, tex: str, *parameters: object) -> Any:
    with _LOCK:
        engine = _engine(os.getpid(), next(_requests) // _REQUESTS_PER_ENGINE)
        answer = engine(request, dialect.standard(tex), *parameters, run_gc=False)
    if "fault" in answer:
        raise refusal(tex, answer["fault"])
    return answer


def refusal(tex: str, cause: str) -> InputError:
    shown = " ".join(tex.split())
    shown = shown if len(shown) <= 80 else shown[:79] + "…"
    remedy = r"Check its commands and braces, or write \$ for a dollar sign."
    if unknown := re.match(r"Undefined control sequence (.*)", cause):
        cause = f"unknown macro {unknown[1]}"
        remedy = r"Check its spelling, or define it with \newcommand in the preamble of [video]."
    return InputError(f"cannot typeset ${shown}$: {cause.rstrip('.')}", remedy)


@lru_cache(maxsize=1)
def _engine(process: int, generation: int) -> Callable[..., Any]:
    """Start an engine. The arguments only key the cache, so that a new value replaces the engine.

    An engine has a thread of its own, which a forked process does not inherit.
    """
    import quickjs

    scripts = [packaged_file("mathjax", f"static/mathjax/es5/{name}.js") for name in _COMPONENTS]
    scripts.append(Path(__file__).with_name("bridge.js"))
    start = (
        f"var global = globalThis, MathJax = {{_: {{}}, config: {{}}}}, settings = {json.dumps(_SETTINGS)}"
    )
    code = ";\n".join([start, *(script.read_text("utf-8") for script in scripts)])
    engine = quickjs.Function("answer", code, own_executor=True)
    engine.set_memory_limit(_MEMORY_BYTES)
    engine.set_max_stack_size(_STACK_BYTES)
    return engine
