"""Lines spoken by Piper, a model that runs on this machine. It comes with the extra `voice`."""

import importlib.util
import sys
import threading
import wave
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from animate.caching import kept_sound
from animate.errors import InputError
from animate.extras import require

_HUB = "rhasspy/piper-voices"
_BREATH_S = 0.35
"""The silence after each sentence."""
# These are fitted to en_US-ljspeech-medium; a slow test holds them to it.
_LETTER_S, _WIDE_LETTER_S = 0.07, 0.22
# eSpeak, which finds the phonemes, has one state for the whole process.
_LOCK = threading.Lock()


def is_installed() -> bool:
    return importlib.util.find_spec("piper") is not None


def estimate_s(words: str) -> float:
    """Return about how long it takes to say `words`. A digit, or a letter of East Asia, is a syllable."""
    syllables = sum(letter.isdigit() or letter >= "\u2e80" for letter in words)
    stops = max(1, sum(word[-1] in ".!?。！？" for word in words.split()))
    return round((len(words) - syllables) * _LETTER_S + syllables * _WIDE_LETTER_S + stops * _BREATH_S, 1)


@dataclass(frozen=True)
class Speaker:
    """One of Piper's voices, such as en_GB-cori-high. Without a `folder`, it is fetched when first needed."""

    name: str
    folder: Path | None = None

    def spoken(self, words: str) -> Path:
        """Return a WAV file of these words, from the cache if they were spoken before."""
        return kept_sound((self.name, words), ".wav", lambda part: self._say(words, part))

    def _say(self, words: str, path: Path) -> None:
        with _LOCK, wave.open(str(path), "wb") as file:
            file.setparams((1, 2, 22050, 0, "NONE", ""))
            model = _loaded(self)
            file.setframerate(rate := model.config.sample_rate)
            # With no noise in its pace a line has the same length each time, and so the film its frames.
            steady = importlib.import_module("piper").SynthesisConfig(noise_w_scale=0)
            sentences = [sentence.audio_int16_bytes for sentence in model.synthesize(words, steady)]
            for sentence in sentences or [b""]:
                file.writeframes(sentence + bytes(2 * round(_BREATH_S * rate)))


@lru_cache(maxsize=1)
def _loaded(speaker: Speaker) -> Any:
    piper = require("piper", "voice", "a spoken line")
    names = f"{speaker.name}.onnx", f"{speaker.name}.onnx.json"
    paths = [speaker.folder / name for name in names] if speaker.folder else _fetched(speaker.name, names)
    if missing := [path for path in paths if not path.is_file()]:
        raise InputError(f"there is no file {missing[0]}", f"Put {' and '.join(names)} in speaker_folder.")
    try:
        return piper.PiperVoice.load(*paths)
    except Exception as error:  # ONNX Runtime's errors have no narrower base.
        raise InputError(f"{paths[0]} is no voice that Piper can load", "Download it again.") from error


def _fetched(speaker: str, names: tuple[str, str]) -> list[Path]:
    hub = require("huggingface_hub", "voice", "a spoken line")
    files = ["/".join([speaker.partition("_")[0], *speaker.split("-"), name]) for name in names]
    paths = [hub.try_to_load_from_cache(_HUB, file) for file in files]
    if all(isinstance(path, str) for path in paths):
        return list(map(Path, paths))
    print(f"Fetching the voice {speaker} from huggingface.co/{_HUB}. This is done once.", file=sys.stderr)
    try:
        return [Path(hub.hf_hub_download(_HUB, file)) for file in files]
    except Exception as error:  # Those of the network belong to whichever client the hub's library uses.
        raise InputError(
            f"the voice {speaker} could not be fetched ({type(error).__name__})",
            'Check its name and the network, or set speaker_folder, or speaker = "none", under [video].',
        ) from error
