"""A map as it is printed, such as `z_{n+1} = z_n^2 + c`, reduced to the image of z."""

import re
from collections.abc import Collection

_SUBSCRIPTS = str.maketrans("ₙₖₘⱼᵢₜ₊₋₁₂", "nkmjit+-12")
_STEP = r"[a-z][ ]*(?:[-+][ ]*[0-9]{1,3})?"
_LOWERED = rf"_\{{[ ]*{_STEP}[ ]*\}}|_\({_STEP}\)|[ₙₖₘⱼᵢₜ](?:[₊₋][₁₂])?"
_BRACKETED = rf"\[{_STEP}\]|\({_STEP}\)"
_HEAD = re.compile(
    rf"""\s*(?: [a-z](?:_\w+|_\{{[^{{}}]*\}})?\s*(?: \(\s*z\s*(?:[,;]\s*c\s*)?\) | :\s*z )  # f_c(z), f: z
              | z(?:(?P<step>{_LOWERED}|{_BRACKETED}|_[a-z](?:\+1)?)|['′]|_new|_next)?
            )\s*(?: :?= | [↦→←⟼] | <- | \|?-> | \\(?:mapsto|to|gets|leftarrow|rightarrow)(?![a-z]) )""",
    re.VERBOSE | re.IGNORECASE,
)
_DOLLARS = re.compile(r"\s*(\$\$?)[^$]+(\1)\s*\Z")
_SPACING = re.compile(r"\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle)(?![a-z])|\\[,;:! ]")
_UPRIGHT = re.compile(r"(\\(?:operatorname|mathrm|text)\{)\w+(\})")
# A step's number may follow the bar of a conjugate or an exponent, as in \bar{z}_n and z^2_n.
_BEFORE_A_STEP = r"[zZ][\u0304\u0305}]?(?:\^(?:[0-9]|\{[^{}]*\}))?"


def image_of_z(text: str, variables: Collection[str]) -> str:
    """Return `text` with spaces in place of the left-hand side, the step's number and TeX's typography.

    Every other character keeps its column. A z of any step but the latest is left for the parser to refuse.
    """
    if dollars := _DOLLARS.match(text):
        text = _blanked(dollars)
    text = _UPRIGHT.sub(_blanked, _SPACING.sub(_blanked, text))
    head = _HEAD.match(text)
    latest, forms = None, rf"{_LOWERED}|_[a-z](?!\w)"
    if head:
        text = _blanked(head) + text[head.end() :]
    if head and head["step"]:
        letter, offset = _step(head["step"])
        # Under such a head, z(n) is no product.
        latest, forms = (letter, offset - 1), f"{forms}|{_BRACKETED}" if head["step"][0] in "[(" else forms

    def without_step(found: re.Match[str]) -> str:
        nonlocal latest
        word = re.split(r"\W", text[: found.end()])[-1].lstrip("0123456789").lower()
        if word in map(str.lower, variables):
            return found[0]
        latest = latest or (_step(found[1])[0], 0)
        return _blanked(found) if _step(found[1]) == latest else found[0]

    return re.sub(f"{_BEFORE_A_STEP}({forms})", without_step, text)


def names_a_step(text: str) -> bool:
    """Say whether a numbered z, such as `z_{n-1}`, is left in the result of `image_of_z`."""
    return bool(re.search(rf"[zZ](?:{_LOWERED}|_[a-z]\b|\[[a-z] *[-+] *1\])", text))


def _step(written: str) -> tuple[str, int]:
    """Return the letter that counts the steps, and what is added to it."""
    plain = re.sub(r"[_{}()\[\] ]", "", written.translate(_SUBSCRIPTS).lower())
    return plain[0], int(plain[1:] or 0)


def _blanked(found: re.Match[str]) -> str:
    """Return a match with spaces in place of its unnamed groups, or of all of it if it has none."""
    groups = range(1, found.re.groups + 1) if found.re.groups and not found.re.groupindex else [0]
    characters = list(found[0])
    for group in groups:
        start, end = (place - found.start() for place in found.span(group))
        characters[start:end] = " " * (end - start)
    return "".join(characters)
