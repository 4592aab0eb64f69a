"""The film's sound for the page: the mix that it plays, and the waveform that it draws."""

import asyncio
import base64
import math
import wave
from pathlib import Path

import numpy as np

from animate.film.soundtrack import mix_file
from animate.preview.document import TimelineDocument, describe
from animate.preview.messages import Message

_PEAKS_A_SECOND, _MOST_PEAKS = 200, 200_000
_PEAKS_AT_ONCE = 1000


class Sound:
    """Posts `sound` whenever the mix changes. Its `name` is None for a silent film."""

    def __init__(self, document: TimelineDocument) -> None:
        self._document = document
        self.file: Path | None = None

    async def follow(self) -> None:
        document = self._document
        async for message in document.board.subscribe():
            if message["type"] != "film" or (version := document.version) is None:
                continue
            try:
                file = await asyncio.to_thread(mix_file, version.timeline)
                if file and file == self.file:
                    continue
                answer = {"name": file.name, **await asyncio.to_thread(waveform, file)} if file else {}
            except Exception as error:
                file, answer = None, {"fault": describe(error, version.name, "")["text"]}
            self.file = file
            document.board.post({"type": "sound", "name": None, **answer})


def waveform(file: Path) -> Message:
    """Return the `peaks` of a 16-bit WAV file, a byte each in base 64, and their `rate` a second."""
    peaks = bytearray()
    with wave.open(str(file)) as sound:
        step = max(sound.getframerate() // _PEAKS_A_SECOND, math.ceil(sound.getnframes() / _MOST_PEAKS))
        while (samples := np.frombuffer(sound.readframes(step * _PEAKS_AT_ONCE), "<i2")).size:
            starts = np.arange(0, samples.size, step * sound.getnchannels())
            loudest = np.maximum.reduceat(np.abs(samples.astype(np.int32)), starts)
            peaks += np.minimum(loudest >> 7, 255).astype(np.uint8).tobytes()
        return {"peaks": base64.b64encode(peaks).decode(), "rate": sound.getframerate() / step}
