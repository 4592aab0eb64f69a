"""The two ways in which petalreel fails, and its one kind of warning."""


class InputError(ValueError):
    """Bad input, found before any work. Reads `place: fault. Remedy.`; the command exits with 2."""

    def __init__(self, fault: str, remedy: str = "", place: str = "") -> None:
        super().__init__(fault, remedy, place)
        self.fault, self.remedy, self.place = fault, remedy, place

    def at(self, place: str) -> "InputError":
        """Return this error at `place`, such as `talk.toml:14`, unless it already has a place."""
        return InputError(self.fault, self.remedy, self.place or place)

    def __str__(self) -> str:
        sentences = f"{self.fault}. {self.remedy}".strip()
        return f"{self.place}: {sentences}" if self.place else sentences


class RenderError(RuntimeError):
    """A failure while working, such as a full disk. The command exits with 1."""


class RenderWarning(UserWarning):
    """The work goes ahead, but the result may not be what was meant."""
