"""Bytes that a frame holds, such as a font's, a picture's or those of many points."""

import hashlib
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Digested:
    """Bytes that are compared, hashed and shown by their digest, which is quick however many they are."""

    data: bytes = field(repr=False, compare=False)
    sha256: str = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "sha256", hashlib.sha256(self.data).hexdigest())
