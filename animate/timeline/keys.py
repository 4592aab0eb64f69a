"""When each key's move starts, and the rules that keep moves from contradicting each other."""

from collections.abc import Sequence

from animate.errors import InputError
from animate.model.parameters import PARAMETERS
from animate.model.plane import FOLLOW
from animate.timeline.params import param_names
from animate.timeline.tables import Entry


def parameter_entries(file: Entry) -> list[Entry]:
    """Return every table that can set a parameter: the scene, the panels, and the keys of both."""
    panels = file.entries("panel")
    keys = (key for owner in (file, *panels) for key in owner.entries("key"))
    return [file.table("scene"), *panels, *keys]


def start_of(keys: Sequence[Entry], index: int) -> float:
    """Return the key's `from`, or else the latest time before its own that has a key."""
    key = keys[index].values
    if "from" in key:
        return key["from"]
    earlier = (keys[other].values["at"] for other in range(index - 1, -1, -1))
    return next((at for at in earlier if at < key["at"]), 0.0)


def check_key(keys: Sequence[Entry], index: int) -> None:
    """Check one key against those before it. It looks back no further than its own move reaches."""
    key, at = keys[index], keys[index].values["at"]
    if index and at < (previous := keys[index - 1].values["at"]):
        fault = f"the key at {at:g} s comes after the key at {previous:g} s"
        raise InputError(fault, "Put the keys in order of time.", str(key.place_of("at")))
    if key.values.get("from", 0) > at:
        fault = f"the move starts from {key.values['from']:g} s, after its key at {at:g} s"
        raise InputError(fault, "Make 'from' earlier than 'at'.", str(key.place_of("from")))
    for name in key.values:
        if name in PARAMETERS or name == FOLLOW.name:
            _check_alone(keys, index, name)


def _check_alone(keys: Sequence[Entry], index: int, name: str) -> None:
    key, start = keys[index], start_of(keys, index)
    for other in (keys[earlier] for earlier in range(index - 1, -1, -1)):
        end = other.values["at"]
        both_at_zero = end == key.values["at"] and "from" not in key.values
        if end <= start and not both_at_zero:
            return
        if name in other.values and (name != "params" or _share_a_param(key, other)):
            where = other.place_of(name).in_brackets()
            raise InputError(
                f"two keys move {name} at once: this one from {start:g} s, and the one at {end:g} s{where}",
                f"Start this move at {end:g} s or later, or take {name} out of one key.",
                str(key.place_of(name)),
            )


def _share_a_param(key: Entry, other: Entry) -> bool:
    """Return whether two keys name the same param. Each param has a track of its own."""
    return not set(param_names(key.values["params"])).isdisjoint(param_names(other.values["params"]))
