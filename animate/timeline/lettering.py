"""The font of a film, from its settings and its text."""

from collections.abc import Iterable
from pathlib import Path

from animate.model.marks import Font, Text
from animate.model.marks.font import FontFile
from animate.model.marks.language import commonest_han
from animate.timeline.format import Video
from animate.timeline.tables import Entry, blame


def film_font(video: Video, written: Entry, texts: Iterable[Text]) -> Font:
    """Return the font that `video` asks for. `written` is its table, and `texts` are all the film's."""
    with blame(written.place_of("font")):
        file = FontFile.read(video.font) if isinstance(video.font, Path) else None
    han = commonest_han(text.characters for text in texts)
    return Font(file, video.language, han, colour_emoji=video.emoji == "openmoji", sans=video.font == "sans")
