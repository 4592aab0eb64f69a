"""TeX maths in the English words in which a lecturer would read it."""

import re
import unicodedata
from functools import lru_cache

from animate.tex.mathjax import Node, to_mathml

# Some are spelt for the speech engine, which would take "xi" for eleven.
_SIGNS = {
    "+": "plus", "−": "minus", "±": "plus or minus", "∓": "minus or plus", "×": "times", "⋅": "times",
    "·": "times", "/": "over", "÷": "divided by", "=": "equals", "≠": "is not equal to", "<": "is less than",
    ">": "is greater than", "≤": "is at most", "≥": "is at least", "⩽": "is at most", "⩾": "is at least",
    "≪": "is much less than", "≫": "is much greater than", "≈": "is about", "≃": "is about", "∼": "goes like",
    "≡": "is congruent to", "∝": "is proportional to", ":=": "is defined as", "→": "goes to", "⟶": "goes to",
    "↦": "maps to", "⟼": "maps to", "←": "becomes", "⇒": "implies", "⟹": "implies", "⇔": "if and only if",
    "⟺": "if and only if", "∈": "in", "∉": "is not in", "⊂": "is a subset of", "⊆": "is a subset of",
    "∪": "union", "∩": "intersect", "∖": "without", "∅": "the empty set", "∞": "infinity", "∀": "for all",
    "∃": "there is", "∂": "partial", "∇": "nabla", "∘": "composed with", "°": "degrees", "′": "prime",
    "″": "double prime", "∗": "star", "†": "dagger", "!": "factorial", "%": "percent", "…": "and so on",
    "⋯": "and so on", "∣": "such that", "ℜ": "the real part of", "ℑ": "the imaginary part of", "ℓ": "ell",
    "ϕ": "phi", "ϵ": "epsilon", "ϑ": "theta", "λ": "lambda", "ξ": "ksigh",
    "ℂ": "C", "ℝ": "R", "ℤ": "Z", "ℕ": "N",
    "∑": "the sum", "∏": "the product", "∫": "the integral", "∮": "the integral", ";": ",", ":": ",",
}  # fmt: skip
_FUNCTIONS = {
    "sin": "sine", "cos": "cosine", "tan": "tangent", "ln": "log", "exp": "the exponential",
    "arg": "the argument", "Arg": "the argument", "Re": "the real part", "Im": "the imaginary part",
    "det": "the determinant", "lim": "the limit", "max": "the maximum", "min": "the minimum",
    "sup": "the supremum", "inf": "the infimum",
}  # fmt: skip
_ACCENTS = {"¯": "bar", "―": "bar", "^": "hat", "~": "tilde", "˙": "dot", "¨": "double dot", "→": "vector"}
_POWERS = {"2": "squared", "3": "cubed", "composed with": "degrees"} | {
    word: word for word in ("prime", "double prime", "star", "dagger")
}
_PARTS = {"2": "half", "3": "third", "4": "quarter", "5": "fifth", "6": "sixth", "8": "eighth", "10": "tenth"}
_OPENING = {"|": "the absolute value of", "‖": "the norm of", "⌊": "the floor of", "⌈": "the ceiling of"}
_OPERATORS = ("the sum", "the product", "the integral")
_UNSPOKEN = re.compile(r"[][(){}⟨⟩⌋⌉⏟⏞\u2060-\u2064]")


@lru_cache(maxsize=4096)
def maths_aloud(tex: str) -> str:
    """Return the words for a formula, such as "z squared plus c". Bad TeX is refused."""
    return re.sub(r"(?: ?,)+", ",", _said(to_mathml(tex))).strip(", ")


def signs_aloud(prose: str) -> str:
    """Return prose with words in place of the Greek letters and the signs of maths that stand in it."""
    prose = re.sub(r"(?<![^\s(=])-(?=\d)", "−", prose).replace("²", " squared ").replace("³", " cubed ")
    signs = r"(?<![Ͱ-Ͽ])[Ͱ-Ͽ](?![Ͱ-Ͽ])|[=<>±×←-⋿℀-⅏]"
    return re.sub(signs, lambda sign: f" {_word(sign[0])} ", prose)


def _word(text: str) -> str:
    if text in _SIGNS or text in _FUNCTIONS:
        return _SIGNS.get(text) or _FUNCTIONS[text]
    if len(text) == 1 and (name := unicodedata.name(text, "")).startswith("GREEK"):
        return name.split()[-1].lower()
    return _UNSPOKEN.sub("", text)


def _said(node: Node) -> str:
    return " ".join(_content(node).split())


def _content(node: Node) -> str:
    children = node["children"]
    match node["kind"]:
        case "mphantom":
            return ""
        case "mtext":
            return node["text"]
        case "mi" if node["text"] in ("a", "A"):
            return "eigh"  # A speech engine would take the letter for the article.
        case "mfrac":
            above, below = map(_said, children)
            if str(node["attributes"].get("linethickness")) == "0":
                return f"{above} choose {below}"
            if above.isdigit() and below in _PARTS:
                return f"{above} {_PARTS[below]}{'s' * (above != '1')}".replace("halfs", "halves")
            return f"{above}, all over {below}," if " " in above else f"{above} over {_closed(below)}"
        case "msqrt":
            return f"the square root of {_closed(_said(children[0]))}"
        case "mroot":
            base, index = map(_said, children)
            return f"the {'cube root' if index == '3' else f'root of order {index}'} of {_closed(base)}"
        case "msub" | "msup" | "msubsup" | "munder" | "mover" | "munderover":
            return _scripted(node)
        case "mtable":
            return ", ".join(map(_said, children))
    return _row(children) if children else _word(node["text"])


def _closed(words: str) -> str:
    """Put a pause after a phrase of several words, which shows where it ends."""
    return f"{words}," if " " in words.removeprefix("minus ") else words


def _scripted(node: Node) -> str:
    base, *scripts = node["children"]
    words, is_raised = _said(base), node["kind"] in ("msup", "mover")
    if node["kind"] == "mover" and scripts[0]["text"] in _ACCENTS:
        accent = _ACCENTS[scripts[0]["text"]]
        return f"the conjugate of {words}," if accent == "bar" and " " in words else f"{words} {accent}"
    lower = "" if is_raised else _said(scripts[0])
    upper = _said(scripts[-1]) if is_raised or len(scripts) > 1 else ""
    if words in _OPERATORS:
        return f"{words} from {lower} to {upper} of" if upper else f"{words} over {lower} of"
    if lower:
        link = {"the limit": "as", "log": "base"}.get(words, "over" if words.startswith("the ") else "")
        is_bare = not link and lower.isdigit()
        words = f"{words} {lower}" if is_bare else f"{words} {link or 'sub'} {_closed(lower)}"
    elif words.endswith(","):  # The base is a bracket, so the power is that of a whole group.
        words += " all"
    return f"{words} {_POWERS.get(upper) or f'to the {_closed(upper)}'}" if upper else words


def _row(nodes: list[Node]) -> str:
    """Read things that stand side by side. Only here is it known what a bracket or a bar means."""
    words: list[str] = []
    bars: set[str] = set()
    applied: list[bool] = []
    for before, node in zip([None, *nodes], nodes, strict=False):
        is_scripted = node["kind"] in ("msup", "msub", "msubsup")
        sign = (node["children"][0] if is_scripted else node)["text"]
        said = _said(node).removeprefix(sign) if sign in _OPENING else _said(node)
        last = next(filter(None, reversed(words)), "")
        if sign in _OPENING:
            said = f", {said}" if sign in bars else _OPENING[sign]
            bars ^= {sign} & {"|", "‖"}
        elif sign == "(":
            applied.append(before is not None and _is_function(before, last))
            is_factor = before is not None and (before["kind"] != "mo" or before["text"] == ")")
            said = "of" if applied[-1] else "times," if is_factor else ","
        elif sign == ")":
            is_argument = bool(applied) and applied.pop()
            said = said if is_argument else f", all {said}" if said else ","
        elif last.startswith("the ") and last in _FUNCTIONS.values() and said:
            said = f"of {said}"
        words.append(said)
    return " ".join(words)


def _is_function(node: Node, words: str) -> bool:
    """Tell whether a bracket after this node holds an argument, and not a factor."""
    if node["text"] == "\u2061" or words in _FUNCTIONS.values():
        return not words.endswith(" of")
    return node["kind"] != "mo" and bool(re.match(r"[fghpFGHPQRT]\b|phi\b|psi\b|zeta\b|gamma\b", words))
