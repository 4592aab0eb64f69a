"""Times as the editor writes them."""

import re
from typing import Any

_NUMBER = r"[0-9]+\.?[0-9]*|\.[0-9]+"


def shifted(written: Any, seconds: float, delta: float) -> Any:
    """Return a time that is `written` so and means `seconds`, made later by `delta` in the same form."""
    if abs(delta) < 1e-6:
        return written
    new = rounded(seconds + delta)
    if not isinstance(written, str):
        return new
    if re.fullmatch(r"[0-9:.\s]+", written):
        whole, point, fraction = f"{new % 60:09.6f}".rstrip("0").partition(".")
        return f"{new // 60:.0f}:{whole}{point * bool(fraction)}{fraction}" if ":" in written else new
    if unit := re.fullmatch(rf"\s*(?:{_NUMBER})( ?(ms|s|sec|min)[a-z]*)\s*", written, re.IGNORECASE):
        return f"{rounded(new * 1000) if unit[2] == 'ms' else new}{'s' if unit[2] == 'min' else unit[1]}"
    # A minus needs a space before it, since "part-2" may be a key's name.
    offset = re.fullmatch(rf"(.*[\w)])(?<![0-9.][eE])(?:\s+|(?=\+))([-+])\s*({_NUMBER})(s?)\s*", written)
    base, sign, amount, suffix = offset.groups() if offset else (written, "+", "0", "")
    total = rounded(float(sign + amount) + delta)
    return f"{base} {'+-'[total < 0]} {abs(total)}{suffix}" if total else base


def rounded(seconds: float) -> float:
    """Return a time to the microsecond."""
    return whole(round(seconds, 6))


def whole(seconds: float) -> float:
    """Return a time as an int if it is whole, so that it is written without a point."""
    return int(seconds) if seconds == int(seconds) else seconds


def same_time(first: float, second: float) -> bool:
    return abs(first - second) < 1e-3
