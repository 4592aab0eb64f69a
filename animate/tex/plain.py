"""TeX maths as plain Unicode, for subtitles and notes."""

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
    "ˇ": "\u030c", "˘": "\u0306", "´": "\u0301", "`": "\u0300", "˚": "\u030a",
}  # fmt: skip
_ALPHABETS = {"double-struck": "DOUBLE-STRUCK", "script": "SCRIPT", "fraktur": "BLACK-LETTER"}
_BRACES = ("⏟", "⏞")
_SINGLE = re.compile(
    r"√?(?:[0-9.]+|[∂d]?\S[\u0300-\u036f]*)[" + "".join({*_RAISED.values(), *_LOWERED.values()}) + "]*"
)


@lru_cache(maxsize=1024)
def to_unicode(tex: str) -> str:
    """As one would type it on a line, such as `zₙ ∈ ℂ`. TeX that cannot be read comes back as it is."""
    try:
        return _tidy(to_mathml(tex))
    except InputError:
        return tex


def _tidy(node: Node) -> str:
    text = " ".join(re.sub("[\u2061-\u2064]", "", _written(node)).split())
    return unicodedata.normalize("NFC", re.sub(r"(?<=[(\[{]) | (?=[)\]},;])", "", text))


def _written(node: Node) -> str:
    return " " * node["spaced"] + _content(node)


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
            return _script(children[1], "^") + "√" + _bracketed(_tidy(children[0]))
        case "msub" | "msup" | "msubsup" | "munder" | "mover" | "munderover":
            return _scripted(node)
        case "mtable":
            return " " + "; ".join(_row(row, attributes) for row in children)
        case "mrow" if children and children[0]["text"] == "{" and not _written(children[-1]):
            return "".join(map(_written, children)) + "}"  # Cases, whose end a line must show.
    if children:
        return "".join(map(_written, children))
    return "".join(_letter(character, attributes.get("mathvariant", "")) for character in node["text"])


def _row(row: Node, table: dict[str, object]) -> str:
    """The cells of a matrix or of cases are listed. Those of aligned lines read on."""
    between = " " if str(table.get("columnalign")).startswith("right left") else ", "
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
            text = re.sub(r"\S", rf"\g<0>{_ACCENTS[mark]}", text)
        elif _has_brace(base):
            text += f" ({mark})"
        else:
            text += _script(script, sign)
    return text


def _has_brace(node: Node) -> bool:
    children = node["children"]
    return _has_brace(children[-1]) if children else node["text"] in _BRACES


def _script(node: Node, sign: str) -> str:
    text, small = _tidy(node), _RAISED if sign == "^" else _LOWERED
    return "".join(small[c] for c in text) if set(text) <= set(small) else sign + _bracketed(text)


def _bracketed(text: str) -> str:
    return text if _SINGLE.fullmatch(text) or re.fullmatch(r"\|[^|]*\||\([^()]*\)", text) else f"({text})"


def _letter(character: str, variant: str) -> str:
    """Such as ℂ. Only letters that most fonts have: 𝔻 would often show as a box."""
    try:
        return (
            unicodedata.lookup(f"{_ALPHABETS[variant]} CAPITAL {character}")
            if character.isupper()
            else character
        )
    except KeyError:
        return character
