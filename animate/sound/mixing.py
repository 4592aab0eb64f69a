"""Recordings placed in time, and the mix that ffmpeg makes of them. Times are whole samples at `RATE`."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from animate import ffmpeg
from animate.caching import kept_sound
from animate.sound.recordings import METER, RATE, SILENCE_LUFS, readings, recording, source, stamp, standard

LOUDNESS_LUFS = -16.0
"""A whole mix is brought to this loudness, and so is each recording before its volume is applied."""

_VERSION = 1
"""It goes up when a mix changes, so that nothing stale is taken from the cache."""
# At four times the rate it sees the peaks between samples. It leaves 2.5 dB for the errors of AAC and Opus.
_LIMITER = f"aresample={4 * RATE},alimiter=limit=0.75:release=80:level=0:latency=1,aresample={RATE}"
# More would turn the hum of an empty room into sound.
_MOST_GAIN_DB = 30
# Where there is little speech, more would press it hard against the limiter.
_MOST_LIFT_DB = 6
_DUCKED = 0.35
"""The share of its amplitude that music keeps under speech, which is 9 dB less."""
_ATTACK_S, _RELEASE_S, _BRIDGED_S = 0.3, 0.8, 1.2
_FADE_OUT_S, _EDGE_S, _SEAM_S = 2.0, 0.05, 0.005
_ENVELOPE_RATE = 1000
# Each input costs ffmpeg a thread and an open file, and is added in for the whole length of the mix.
_MOST_INPUTS = 16


@dataclass(frozen=True)
class Part:
    """A file that is heard from `start` to `end`. It is cut there, or followed by silence."""

    file: Path
    start: int
    end: int
    gain: float = 1.0

    @classmethod
    def levelled(cls, file: Path, start: int, end: int, volume: float) -> "Part":
        """Return the part in which `file` has our loudness, times `volume`."""
        return cls(file, start, end, volume * _gain(recording(file).loudness_lufs))


@dataclass(frozen=True)
class Mix:
    """Speech over music, which repeats or is cut to fill its part, and ducks while anyone speaks."""

    speech: Sequence[Part]
    music: Part | None = None
    gain: float | None = 1.0
    """It multiplies the sum before the limiter. None leaves one recording exactly as it is."""

    def at_web_loudness(self) -> "Mix":
        """Return this mix with the gain that gives it our loudness. Speech by itself has that already."""
        if not (music := self.music):
            return self

        def measure(part: Path) -> None:
            self._graph(part.parent, 0, music.end).run(music.end, [METER], "-f", "null", "-")
            part.write_text(repr(readings(part.parent)[0]))

        gain = _gain(float(kept_sound(self._recipe(), ".txt", measure).read_text()))
        return replace(self, gain=min(gain, 10 ** (_MOST_LIFT_DB / 20)) if self.speech else gain)

    def kept(self, end: int) -> Path:
        """Return a WAV file in the cache that holds the mix up to `end`."""
        return kept_sound((self._recipe(), end), ".wav", lambda part: self.write(part, 0, end))

    def write(self, path: Path, start: int, end: int) -> None:
        """Write what is heard from `start` to `end` as a WAV file."""
        master = [] if self.gain is None else [f"volume={self.gain!r}", _LIMITER]
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            self._graph(Path(folder), start, end).run(end - start, master, *_wav(path, "pcm_s16le"))

    def _graph(self, folder: Path, start: int, end: int) -> "_Graph":
        graph = _Graph(folder, "mono|stereo" if self.gain is None else "stereo")
        heard = sorted((p for p in self.speech if p.start < end and start < p.end), key=lambda p: p.start)
        # Even a silent slide has the channels of its deck's narration.
        for part in _gathered(heard, folder) or (self.speech if self.gain is None else ()):
            graph.place(part, start)
        if self.music:
            graph.underlay(self.music, self.speech, start, end)
        return graph

    def _recipe(self) -> object:
        return _VERSION, self, [stamp(part.file) for part in (*self.speech, self.music) if part]


def _gain(loudness_lufs: float) -> float:
    is_silent = loudness_lufs <= SILENCE_LUFS
    return 1.0 if is_silent else 10 ** (min(LOUDNESS_LUFS - loudness_lufs, _MOST_GAIN_DB) / 20)


def _wav(path: Path, codec: str) -> list[str]:
    """Return ffmpeg's options to write a WAV. It gets no tags, which could name a speaker or a place."""
    return ["-c:a", codec, "-f", "wav", "-rf64", "auto", "-map_metadata", "-1", ffmpeg.url(path)]


def _gathered(parts: Sequence[Part], folder: Path) -> Sequence[Part]:
    """Return parts that sound like these, which are in order, and that are few enough for one graph."""
    files = (folder / f"{number}.wav" for number in count())

    def merged(group: Sequence[Part]) -> Part:
        whole, graph = Part(next(files), group[0].start, max(part.end for part in group)), _Graph(folder)
        for part in group:
            graph.place(part, whole.start)
        graph.run(whole.end - whole.start, [], *_wav(whole.file, "pcm_f32le"))
        return whole

    while len(parts) > _MOST_INPUTS:
        parts = [merged(parts[n : n + _MOST_INPUTS]) for n in range(0, len(parts), _MOST_INPUTS)]
    return parts


class _Graph:
    """A graph of ffmpeg's filters, whose chains are added up. It keeps scratch files in `folder`."""

    def __init__(self, folder: Path, layouts: str = "stereo") -> None:
        self._folder, self._layouts = folder, layouts
        self._chains: list[str] = []
        self._inputs: list[list[str]] = []

    def place(self, part: Part, origin: int) -> None:
        """Add a part to a mix that begins at `origin`."""
        skipped, delay = max(origin - part.start, 0), max(part.start - origin, 0)
        length = part.end - part.start
        kept = f"atrim=start_sample={skipped}:end_sample={max(length, skipped + 1)}"
        # It is padded first, since a chain that gives no sample at all would stop ffmpeg.
        cut = f"atrim=end_sample={length},apad,{kept}"
        placed = f"asetpts=N/SR/TB,volume={part.gain!r},adelay={delay}S:all=1"
        self._chains.append(f"{self._read(source(part.file))}{standard(self._layouts)},{cut},{placed}")

    def underlay(self, music: Part, speech: Sequence[Part], start: int, end: int) -> None:
        """Add the music that is heard from `start` to `end`."""
        lap, seam = recording(music.file).samples, round(_SEAM_S * RATE)
        filters = [standard()]
        if lap < music.end:
            seams = f"afade=in:ns={seam},afade=out:ss={max(lap - seam, 0)}:ns={seam}"
            filters.append(f"{seams},aloop=loop=-1:size={lap}")
        filters.append(f"apad,atrim=start_sample={start % lap}:end_sample={start % lap + end - start}")
        (self._folder / "envelope").write_bytes(_envelope(music, lap, speech, start, end))
        envelope = self._read(["-f", "f32le", "-ar", str(_ENVELOPE_RATE), "-i", "envelope"])
        self._chains.append(
            f"{envelope}aresample={RATE},pan=stereo|c0=c0|c1=c0,apad[envelope];"
            f"{self._read(source(music.file))}{','.join(filters)},asetpts=N/SR/TB[music];"
            "[music][envelope]amultiply"
        )

    def run(self, length: int, master: Sequence[str], *output: str) -> None:
        """Send `length` samples of the sum through the filters `master` to ffmpeg's `output`."""
        chains = self._chains or [f"anullsrc=r={RATE}:cl=stereo"]
        labels = [f"[chain{number}]" for number in range(len(chains))]
        total = [f"amix={len(labels)}:normalize=0", "apad", *master, f"atrim=end_sample={length}"]
        graph = [*map(str.__add__, chains, labels), "".join(labels) + ",".join(total)]
        inputs = (argument for each in self._inputs for argument in each)
        ffmpeg.run(*inputs, "-filter_complex", ";".join(graph), *output, folder=self._folder, strict=False)

    def _read(self, arguments: list[str]) -> str:
        self._inputs.append(arguments)
        return f"[{len(self._inputs) - 1}:a:0]"


def _envelope(music: Part, lap: int, speech: Sequence[Part], start: int, end: int) -> bytes:
    """Return the music's gain from `start` to `end`, as 32-bit floats at `_ENVELOPE_RATE`.

    Since all speech is known beforehand, the music is down by the first word, which no compressor achieves.
    """
    import numpy as np

    first_s, last_s = start / RATE, end / RATE
    t = first_s + np.arange((end - start) * _ENVELOPE_RATE // RATE + 1) / _ENVELOPE_RATE
    corners = [(-_BRIDGED_S, 0)]
    for begin, stop in _speaking(speech):
        corners += [(begin - _ATTACK_S, 0), (begin, 1), (stop, 1), (stop + _RELEASE_S, 0)]
    times, depths = np.transpose(corners)
    ducking = _DUCKED ** np.interp(t, times, depths)
    # A lap that would only begin during the last fade is not played.
    is_stub = lap < music.end and music.end % lap < _FADE_OUT_S * RATE < lap
    over_s = (music.end - music.end % lap * is_stub) / RATE
    fade = np.clip((over_s - t) / min(_FADE_OUT_S, over_s / 4), 0, 1)
    edges = np.clip(np.minimum(t - first_s if start else np.inf, last_s - t) / _EDGE_S, 0, 1)
    return (music.gain * ducking * fade**2 * edges).astype("<f4").tobytes()


def _speaking(speech: Sequence[Part]) -> list[list[float]]:
    """Return the start and the end of each stretch of speech, in seconds. A short pause does not end one."""
    spans = sorted(
        (part.start / RATE + begin, min(part.start / RATE + stop, part.end / RATE))
        for part in speech
        for begin, stop in recording(part.file).speaking
        if part.gain and part.start + begin * RATE < part.end
    )
    joined: list[list[float]] = []
    for begin, stop in spans:
        if joined and begin < joined[-1][1] + _BRIDGED_S:
            joined[-1][1] = max(joined[-1][1], stop)
        else:
            joined.append([begin, stop])
    return joined
