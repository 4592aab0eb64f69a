"""An edit changes what it names, and nothing else."""

import random

import pytest
from browsers import need_extra

need_extra("tomlkit", "preview")

from animate.cli.new import shipped  # noqa: E402
from animate.errors import InputError  # noqa: E402
from animate.model.parameters import PARAMETERS  # noqa: E402
from animate.preview import edits  # noqa: E402
from animate.preview.document import Version  # noqa: E402
from animate.preview.keying import flattened, keys_of  # noqa: E402
from animate.preview.outline import timed_entries  # noqa: E402
from animate.preview.requests import PictureRequest  # noqa: E402
from animate.timeline import manuscript_of, parse, storyboard_of  # noqa: E402
from animate.timeline.stretches import GROWING  # noqa: E402

VALUES = {
    "dim": [0.25, 0.5],
    "light": [0.3, 1],
    "rotation": [0.5, -1],
    "height": [1.5, 5],
    "center": ["0.1+0.2i", "-0.5+0i"],
    "palette": ["day", "magma"],
    "palette_offset": [0.2, 0.7],
    "iterations": [123, 456],
    "phi": [0.1, "pi/3"],
    "alpha": [-2.5, 3],
    "max_period": [7, 9],
}
TWO_PARAMS = """\
[scene]
map = "z^w + k z + c"
critical = 0
params = { w = 2, k = "t/10" }

[[key]]
at = 4
params = { w = 3 }
"""


def version_of(text):
    return Version("talk.toml", text, parse(text, "talk.toml"))


def after(version, action, *arguments):
    return version_of(edits.checked(version, action(version, *arguments)).text)


def screen(t, **changes):
    return PictureRequest.read({"t": t, "changes": changes})


def motion(version, times, leaving_out=()):
    """Each parameter's value at each time, with a column for each param."""
    rows = [
        flattened({name: storyboard_of(version.timeline).tracks.value(name, t) for name in PARAMETERS})
        for t in times
    ]
    return [{name: value for name, value in row.items() if name not in leaving_out} for row in rows]


def mark_times(version):
    return [
        (each.table, each.at, each.until) for each in timed_entries(version.timeline) if each.table != "key"
    ]


def followers(version, names):
    """`names`, and the parameters that the film itself ties to them."""
    ties = {"height": {"center"} | ({"iterations"} if '"auto"' in version.text else set())}
    aimed = {name for name in ("center", "julia") if any("(" in each for each in forms(version, name))}
    ties |= dict.fromkeys(("alpha", "phi", "params.w", "params.k"), aimed)
    # A camera that directs itself follows the set, and a fitted one also its turn, its centre and the cards.
    causes = {*GROWING, "center"}
    if "fit" in forms(version, "height"):
        ties |= {name: {"center", "height"} for name in (*causes, "rotation", "position")}
    elif set(forms(version, "follow")) != {"None"}:
        ties |= {name: {"center"} for name in causes}
    lingering = [key.parameters for key in keys_of(version.timeline) if key.settings.get("ease") == "births"]
    ties |= {name: set(ties.get(name, ())).union(*lingering) for name in GROWING}
    return {*names, *(tied for name in names for tied in ties.get(name, ()))}


def forms(version, name):
    entries = (
        manuscript_of(version.timeline).file.table("scene"),
        *manuscript_of(version.timeline).file.entries("key"),
    )
    return [str(entry.written.get(name)) for entry in entries]


def random_changes(version, rng):
    changes = {
        name: rng.choice(VALUES[name]) for name in rng.sample(sorted(VALUES), rng.choice([0, 1, 1, 2]))
    }
    if params := sorted(set(version.timeline.at(0).params or ()) - {"t"}):
        changes |= rng.choice([{}, {"params": {rng.choice(params): rng.choice([0.5, "2+0.1i"])}}])
    return changes


def edit_at_random(version, rng):
    """Make one edit, check what it has left alone, and return the new version."""
    film, keys = version.timeline, keys_of(version.timeline)
    times = [rng.uniform(0, film.duration) for _ in range(25)] + list(film.key_times)
    t = rng.choice([round(rng.uniform(0, film.duration), 2)] * 3 + [rng.choice([0, *film.key_times])])
    request = screen(t, **random_changes(version, rng))
    named = set(flattened(request.changes))
    placed = [each for each in timed_entries(film) if each.table in ("caption", "heading", "image")]
    action = rng.choice(["key"] * 4 + ["whole film", "place", "delete"])
    try:
        seen = request.timeline(version).at(t)
        parse(version.text, version.name, request.changes)
    except InputError:  # Not every value suits every film, and some take away a birth that it is timed by.
        return version
    if action == "key":
        edited = after(version, edits.add_key, request)
        assert edited.timeline.at(t) == seen
        assert set(edited.timeline.key_times) == {*film.key_times, t}
    elif action == "whole film":
        edited = after(version, edits.set_for_whole_film, request)
    elif action == "place" and placed:
        mark, named = rng.choice(placed), {"position"}
        edited = after(version, edits.change, mark.table, mark.number, "position", [rng.random(), 0.5])
    elif action == "delete" and (
        free := [key for key in keys[:-1] if key.parameters and "name" not in key.settings]
    ):
        gone = rng.choice(free)
        edited, named = after(version, edits.remove, "key", keys.index(gone)), gone.parameters
    else:
        return version
    changed = followers(version, named)
    assert motion(edited, times, changed) == motion(version, times, changed), (action, request)
    if "birth(" not in version.text or named.isdisjoint(GROWING):
        assert mark_times(edited) == mark_times(version), (action, request)
    return edited


QUICK = ("twist", "julia-walk", "satellites")


@pytest.mark.parametrize(
    ("name", "seeds"),
    [*((name, 1) for name in QUICK), *(pytest.param(name, 4, marks=pytest.mark.slow) for name in shipped())],
)
def test_random_edits_of_a_shipped_film_leave_all_else_as_it_was(name, seeds):
    for seed in range(seeds):
        version, rng = (
            version_of(shipped()[name].read_text(encoding="utf-8")),
            random.Random(f"{name} {seed}"),
        )
        for _ in range(8):
            version = edit_at_random(version, rng)


@pytest.mark.parametrize("action", [edits.add_key, edits.keep_changes, edits.set_for_whole_film])
@pytest.mark.parametrize("t", [0, 2, 4, 6])
@pytest.mark.parametrize("name", ["w", "k"])
def test_one_param_is_changed_without_the_other(action, t, name):
    before = version_of(TWO_PARAMS)
    edited, times = after(before, action, screen(t, params={name: 5})), [0, 1, 2, 3, 4, 5]
    assert edited.timeline.at(t).params[name] == 5
    assert motion(edited, times, [f"params.{name}"]) == motion(before, times, [f"params.{name}"])


def test_a_key_within_its_own_parameters_move_takes_over_the_start():
    edited = after(version_of(shipped()["twist"].read_text()), edits.add_key, screen(3, params={"w": 4}))
    assert [edited.timeline.at(t).params["w"] for t in (1, 2, 3, 5)] == [2, 3, 4, 2 + 0.12j]


def test_a_key_within_a_move_of_two_parameters_splits_it_and_can_be_dragged_or_deleted():
    before, times = version_of("[[key]]\ntakes = 4\nalpha = 4\ndim = 1\n"), [0.5, 1, 2.5, 3.5]
    edited = after(before, edits.add_key, screen(2, dim=0))
    assert [edited.timeline.at(t).dim for t in (2, 3, 4)] == [0, 0.5, 1]
    assert motion(edited, times, ["dim"]) == motion(before, times, ["dim"])
    assert motion(after(edited, edits.remove, "key", 0), times) == motion(before, times)
    for at in (1, 3):
        dragged = after(edited, edits.move, "key", 0, at)
        assert dragged.timeline.at(at).dim == 0
        assert motion(dragged, times, ["dim"]) == motion(before, times, ["dim"])


@pytest.mark.parametrize("t", [2, 4, 6])
def test_a_julia_key_leaves_the_plane_of_c_as_it_was_until_then(t):
    before = version_of(
        "[scene]\ncenter = -1\nheight = 0.5\n[[key]]\nat = 4\nheight = 0.1\nease = 'linear'\n"
    )
    edited = after(before, edits.add_key, screen(t, julia="-1+0.1i", center=0, height=3.2))
    for earlier in (t / 2, t - 0.01):
        scene = edited.timeline.at(earlier)
        assert (scene.julia, scene.center) == (None, -1)
        assert scene.height == pytest.approx(before.timeline.at(earlier).height)
    assert (edited.timeline.at(t).julia, edited.timeline.at(t).height) == (-1 + 0.1j, 3.2)


@pytest.mark.parametrize("ending", ["[[key]]\nat = 4", "[video]\nduration = 4"])
def test_a_caption_at_the_end_is_in_the_film(ending):
    film = after(version_of(ending), edits.add, "caption", 4, {"text": "Last words"}).timeline
    assert film.cues() == [(4, 7, "Last words")]


def test_a_field_takes_a_panels_each_as_the_manual_writes_it():
    typed = 'each.branch = ["[0, 2pi)", "[-pi, pi)"]'
    edited = after(version_of("[[panel]]"), edits.change, "panel", 0, "each", typed)
    assert edited.timeline == parse(f"[[panel]]\n{typed}")


def test_a_field_refuses_what_the_file_refuses_and_names_no_line():
    with pytest.raises(InputError, match="could be one range"):
        after(version_of(""), edits.add_key, screen(1, branch="[0, 2pi]"))
    with pytest.raises(
        InputError, match=r"^two keys move dim at once: this one from 1 s, and the one at 2 s\. "
    ):
        after(version_of("key = [{at = 2, dim = 1}, {at = 4, dim = 0}]"), edits.change, "key", 1, "from", "1")
