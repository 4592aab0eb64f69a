"""What a page without the secret is told: the film, but nothing else that its file holds."""

from animate.preview.messages import Message

_MISTAKE = "The file has a mistake. The address that was printed shows it."
# These settings are no part of the picture: speaker notes, and paths on the owner's disk.
_PRIVATE = ("notes", "narration", "font", "file", "music", "subtitles", "speaker_folder", "preamble")


def for_viewer(message: Message) -> Message:
    """Return a message without notes or lines of the file. An error in reading the file can quote either."""
    match message:
        case {"type": "film", "entries": entries, "settings": settings}:
            return message | {
                "entries": [entry | {"written": _public(entry["written"])} for entry in entries],
                "settings": {table: _public(written) for table, written in settings.items()},
            }
        case {"type": "report", "fault": dict()}:
            return message | {"fault": {"text": _MISTAKE, "line": None, "excerpt": []}}
        case {"type": "sound"}:
            return {"type": "sound", "name": None}
        case {"type": "refusal", "fault": fault}:
            return message | {"fault": fault | {"excerpt": []}}
    return message


def _public(written: Message) -> Message:
    return {name: form for name, form in written.items() if name not in _PRIVATE}
