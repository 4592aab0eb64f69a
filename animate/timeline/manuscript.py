"""A timeline as it was written: its tables, its file and its text."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from animate.timeline.format import FILE, VIDEO
from animate.timeline.paths import Change, named_files, with_files_changed
from animate.timeline.saving import to_toml, toml_value
from animate.timeline.source import Place, with_strings_replaced
from animate.timeline.tables import Entry


@dataclass(frozen=True, eq=False)
class Manuscript:
    """The tables of a timeline, and where they came from."""

    file: Entry
    """The top table, which holds all others. Its times are resolved to seconds."""
    path: Path
    """The absolute path of the file. A timeline built in Python has a made-up one in the working folder."""
    text: str | None = None
    """The user's own text, as long as nothing has been changed."""

    @property
    def folder(self) -> Path:
        """The folder from which the paths in the timeline start."""
        return self.path.parent

    @property
    def named_files(self) -> list[Path]:
        """The files that the timeline names, such as its images and its music."""
        return named_files(self.file, self.folder)

    @property
    def inputs(self) -> list[Path]:
        """The files that no output may replace: the timeline's own, and those that it names."""
        return [self.path, *self.named_files]

    def video_place(self, setting: str) -> Place:
        """Return the place where a setting of [video] is written, for a message about it."""
        return self.file.table(VIDEO.name).place_of(setting)

    def to_toml(self) -> str:
        """Return the user's own text if there is one, and otherwise a text that loads back equal."""
        return to_toml(FILE, self.file) if self.text is None else self.text

    def to_toml_with(self, change: Change) -> str:
        """Return the text with the names of files changed. The comments and the layout stay if they can."""
        changed: list[tuple[str, str]] = []

        def noting(name: str) -> Any:
            if (form := change(name)) != name:
                changed.append((name, toml_value(form)))
            return form

        file = with_files_changed(self.file, noting)
        if not changed:
            return self.to_toml()
        text, count = with_strings_replaced(self.text or "", dict(changed))
        # The counts differ if a caption, say, has the same words as a file's name.
        return text if count == len(changed) else to_toml(FILE, file)
