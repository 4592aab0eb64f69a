"""TeX maths as plain Unicode, for subtitles and notes."""

import itertools
import re
import unicodedata
from functools import lru_cache

from animate.errors import InputError
from animate.tex.mathjax import Node, to_mathml

_RAISED = dict(
    zip(
        "0123456789+−=()abcdefghijklmnoprstuvwxyzNT",
        "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴺᵀ",
        strict=True,
    )
)
_RAISED |= {"∘": "°", "∗": "*"} | {sign: sign for sign in "′″‴†"}
_LOWERED = dict(zip("0123456789+−=()aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", strict=True))
_ACCENTS = {
    "¯": "\u0304", "―": "\u0304", "^": "\u0302", "~": "\u0303", "˙": "\u0307", "¨": "\u0308", "→": "\u20d7",
    "ˇ": "\u030c", "˘": "\u0306", "´": "\u0301", "`": "\u0300", "˚": "\u030a", "\u20db": "\u20db",
}  # fmt: skip
_ALPHABETS = {"double-struck": "DOUBLE-STRUCK", "script": "SCRIPT", "fraktur": "BLACK-LETTER"}
_BRACES = ("⏟", "⏞")
_SMALL = "".join(sorted({*_RAISED.values(), *_LOWERED.values()}))
# What needs no brackets in a fraction or a script, such as 12, xₙ, |z|² or f′(z).
_SINGLE = re.compile(rf"√?(?:[0-9.]+|\|[^|]*\||[∂d]?\S[\u0300-\u036f]*)[{_SMALL}]*(?:\([^()]*\))?|\([^()]*\)")


@lru_cache(maxsize=1024)
def to_unicode(tex: str) -> str:
    """Return maths as one would type it, such as `zₙ ∈ ℂ`. TeX that cannot be read comes back as it is."""
    try:
        return _tidy(to_mathml(tex))
    except InputError:
        return tex


def as_script(text: str, raised: bool) -> str:
    """Return a superscript or a subscript of prose in Unicode's small characters, if it has them all."""
    small = _RAISED if raised else _LOWERED
    return "".join(small[c] for c in text) if set(text) <= set(small) else text


def _tidy(node: Node) -> str:
    text = " ".join(re.sub("[\u2060-\u2064]", "", _written(node)).split())
    return unicodedata.normalize("NFC", re.sub(r"(?<=[(\[{]) | (?=[)\]},;])", "", text))


def _written(node: Node) -> str:
    if node["kind"] == "mo" and node["text"] == "mod":
        return " mod "
    return " " * node["spaced"] + _content(node)


def _sequence(nodes: list[Node]) -> str:
    """Write nodes in turn, so that a fraction or a script does not swallow the factor after it."""
    texts = [_written(node) for node in nodes]
    for index, (node, following) in enumerate(zip(nodes, texts[1:], strict=False)):
        text = texts[index]
        if node["kind"] == "mfrac" and re.match(r" ?[\w(\[√#]", following):
            texts[index] = " " * text.startswith(" ") + f"({text.strip()})"
        elif re.search(r"[_^]\w\Z", text) and following[:1].isalnum():
            texts[index] += " "
    return "".join(texts)


def _content(node: Node) -> str:
    children, attributes = node["children"], node["attributes"]
    match node["kind"]:
        case "mspace":
            return "" if str(attributes.get("width", "0")).startswith("-") else " "
        case "mphantom":
            return ""
        case "mfrac":
            above, below = map(_tidy, children)
            if str(attributes.get("linethickness")) == "0":
                return f"{above} choose {below}"
            return f"{_bracketed(above)}/{_bracketed(below)}"
        case "msqrt":
            return "√" + _bracketed(_tidy(children[0]))
        case "mroot":
            return _script(_tidy(children[1]), "^") + "√" + _bracketed(_tidy(children[0]))
        case "msub" | "msup" | "msubsup" | "munder" | "mover" | "munderover":
            return _scripted(node)
        case "mmultiscripts":
            base, *scripts = children
            before = next(
                (n for n, each in enumerate(scripts) if each["kind"] == "mprescripts"), len(scripts)
            )
            return _scripts(scripts[before + 1 :]) + _written(base) + _scripts(scripts[:before])
        case "mtable":
            return " " + "; ".join(_row(row, attributes) for row in children)
        case "mrow" if _are_cases(children):
            return _sequence(children) + "}"
    if children:
        return _sequence(children)
    return "".join(_letter(character, attributes.get("mathvariant", "")) for character in node["text"])


def _are_cases(row: list[Node]) -> bool:
    """Say whether a brace opens and nothing closes it. On one line, the end of such cases must be shown."""
    return bool(row) and row[0]["text"] == "{" and row[-1]["kind"] == "mo" and not row[-1]["text"]


def _row(row: Node, table: dict[str, object]) -> str:
    """Write a row. The cells of a matrix or of cases are listed, and those of aligned lines read on."""
    between = " " if str(table.get("columnalign")).startswith("right ") else ", "
    return between.join(filter(None, (_tidy(cell).rstrip(",") for cell in row["children"])))


def _scripted(node: Node) -> str:
    base, *scripts = node["children"]
    text = _written(base)
    signs = {"msup": "^", "mover": "^"}.get(node["kind"], "_^")
    for sign, script in zip(signs, scripts, strict=False):
        mark = _tidy(script)
        is_accent = node["kind"] in ("mover", "munder") and script["kind"] == "mo"
        if is_accent and (mark in _BRACES or sign == "_"):
            continue
        if is_accent and mark in _ACCENTS:
            text = _accented(text, mark)
        elif _has_brace(base):
            text += f" ({mark})"
        else:
            text += _script(mark, sign)
    return text


def _accented(text: str, accent: str) -> str:
    if text.strip().isalnum() or len(text.strip()) == 1:
        return re.sub(r"\S", lambda c: c[0] + _ACCENTS[accent] * (c[0] not in _SMALL), text)
    return " " * text.startswith(" ") + f"({text.strip()}){accent.replace('―', '¯')}"


def _scripts(pairs: list[Node]) -> str:
    return "".join(map(_script, map(_tidy, pairs), itertools.cycle("_^")))


def _has_brace(node: Node) -> bool:
    children = node["children"]
    return _has_brace(children[-1]) if children else node["text"] in _BRACES


def _script(text: str, sign: str) -> str:
    small = _RAISED if sign == "^" else _LOWERED
    return as_script(text, sign == "^") if set(text) <= set(small) else sign + _bracketed(text)


def _bracketed(text: str) -> str:
    return text if _SINGLE.fullmatch(text) else f"({text})"


def _letter(character: str, variant: str) -> str:
    """Return a letter in its alphabet, such as ℂ, if most fonts have it. 𝔻 would often show as a box."""
    try:
        return (
            unicodedata.lookup(f"{_ALPHABETS[variant]} CAPITAL {character}")
            if character.isupper()
            else character
        )
    except KeyError:
        return character
