"""The & by which a step of an equation lines up with the others."""

import re

ALIGN_HERE = r"\alignhere "
"""It takes the place of the &, which TeX would not accept outside a table. It sets nothing."""

_STRUCTURE = re.compile(r"\\(?:begin|end|left|right)(?![A-Za-z])|\\.|[{}&]", re.DOTALL)
_NESTS = {"{": 1, r"\begin": 1, r"\left": 1, "}": -1, r"\end": -1, r"\right": -1}


def standing_alone(step: str) -> str:
    """Return a row or some rows of an `align` as a formula of its own."""
    depth, places, breaks = 0, list[int](), False
    for found in _STRUCTURE.finditer(step):
        depth += _NESTS.get(found[0], 0)
        if found[0] == "&" and not depth:
            places.append(found.start())
        breaks |= found[0] == "\\\\" and not depth
    if len(places) > 1 or (places and breaks):
        return rf"\begin{{aligned}}{step}\end{{aligned}}"
    return step[: places[0]] + ALIGN_HERE + step[places[0] + 1 :] if places else step
