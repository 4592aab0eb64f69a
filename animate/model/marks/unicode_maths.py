"""TeX maths as plain text, for subtitles. What has no plain form keeps its name."""

import re
import unicodedata
from collections.abc import Iterator

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)
_SIGNS = {
    "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "ne": "≠", "neq": "≠", "approx": "≈", "equiv": "≡",
    "sim": "∼", "to": "→", "rightarrow": "→", "leftarrow": "←", "mapsto": "↦", "infty": "∞", "in": "∈",
    "pm": "±", "times": "×", "cdot": "·", "circ": "∘", "ldots": "…", "dots": "…", "cdots": "⋯", "sum": "∑",
    "prod": "∏", "int": "∫", "partial": "∂", "lambda": "λ", "Lambda": "Λ", "left": "", "right": "", "!": "",
    ",": " ", ";": " ", ":": " ", "quad": " ", "qquad": " ",
}  # fmt: skip
_ACCENTS = {"bar": "\u0304", "overline": "\u0304", "hat": "\u0302", "tilde": "\u0303", "dot": "\u0307"}
_SCRIPTS = {
    "^": dict(zip("0123456789+−n", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", strict=True)),
    "_": dict(zip("0123456789+−", "₀₁₂₃₄₅₆₇₈₉₊₋", strict=True)),
}


def to_unicode(tex: str) -> str:
    # Bounded, so that a caption of nothing but braces cannot exhaust the stack.
    if len(re.findall(r"[{^_\\]", tex)) > 200:
        return tex
    return _group(iter(_TOKEN.findall(tex)))


def _group(tokens: Iterator[str]) -> str:
    parts = []
    while (token := next(tokens, "}")) != "}":
        parts.append(_atom(token, tokens))
    return "".join(parts)


def _argument(tokens: Iterator[str]) -> str:
    return _atom(next((token for token in tokens if token != " "), ""), tokens)


def _atom(token: str, tokens: Iterator[str]) -> str:
    if token == "{":
        return _group(tokens)
    if token in _SCRIPTS:
        script, small = _argument(tokens), _SCRIPTS[token]
        return "".join(small[c] for c in script) if set(script) <= set(small) else token + _bracketed(script)
    return _command(token[1:], tokens) if token.startswith("\\") else token.replace("-", "−")


def _command(name: str, tokens: Iterator[str]) -> str:
    if name in _ACCENTS:
        return _argument(tokens) + _ACCENTS[name]
    if name in ("frac", "dfrac"):
        return f"{_bracketed(_argument(tokens))}/{_bracketed(_argument(tokens))}"
    if name == "sqrt":
        return "√" + _bracketed(_argument(tokens))
    if name.startswith(("math", "text", "operatorname")):
        return _argument(tokens)
    if name in _SIGNS:
        return _SIGNS[name]
    letter = name.removeprefix("var")
    try:
        return unicodedata.lookup(
            f"GREEK {'CAPITAL' if letter.istitle() else 'SMALL'} LETTER {letter.upper()}"
        )
    except KeyError:
        return name


def _bracketed(text: str) -> str:
    return text if len(text) == 1 or text.isdigit() else f"({text})"
