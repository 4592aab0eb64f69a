"""The editor's actions, as changes to a timeline's text."""

import random
import tomllib
from contextlib import suppress

import pytest
from browsers import need_extra

need_extra("tomlkit", "preview")

from animate.cli.new import shipped  # noqa: E402
from animate.errors import InputError  # noqa: E402
from animate.preview import edits, toml_text  # noqa: E402
from animate.preview.document import Version  # noqa: E402
from animate.preview.requests import PictureRequest  # noqa: E402
from animate.preview.times import shifted  # noqa: E402
from animate.timeline import manuscript_of, parse  # noqa: E402

TALK = """\
# My talk
[scene]
α = −5   # as in the paper
phi = "pi/2"

# The birth
[[key]]
at = 2
name = "birth"
alpha = -6

[[caption]]
at = "birth + 1"
lasts = 2
text = '''Not a header:
[[key]]'''

[[key]]
takes = 3
height = 2

[[key]]
at = "0:09"  # the end
"""


def version_of(text):
    return Version("talk.toml", text, parse(text))


def edited(text, action, *arguments):
    return edits.checked(version_of(text), action(version_of(text), *arguments)).text


def screen(t, **changes):
    return PictureRequest.read({"t": t, "changes": changes})


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("action", "replacements"),
    [
        ((edits.keep_changes, screen(0, alpha="-4")), {"−5": "-4"}),
        ((edits.keep_changes, screen(2, dim=0.5)), {"-6\n": "-6\ndim = 0.5\n"}),
        ((edits.set_for_whole_film, screen(1, alpha=3)), {"−5": "3", "alpha = -6\n": ""}),
        ((edits.add_key, screen(7, dim=1)), {"height = 2\n": "height = 2\n\n[[key]]\nat = 7\ndim = 1\n"}),
        ((edits.move, "key", 0, 5.5), {"at = 2": "at = 5.5"}),
        ((edits.move, "key", 1, 4.5), {"takes = 3": "takes = 2.5"}),
        ((edits.move, "key", 2, 61.5), {"0:09": "1:01.5"}),
        ((edits.move, "caption", 0, 1.5, 3.5), {"birth + 1": "birth - 0.5"}),
        ((edits.move, "caption", 0, 2, 5), {"birth + 1": "birth", "lasts = 2": "lasts = 3"}),
        ((edits.change, "caption", 0, "until", "6"), {"lasts = 2\n": "", "]'''\n": "]'''\nuntil = 6\n"}),
        ((edits.change, "", None, "title", "5"), {"# My talk\n": '# My talk\n\ntitle = "5"\n\n'}),
        ((edits.remove, "key", 1), {"[[key]]\ntakes = 3\nheight = 2\n\n": ""}),
        (
            (edits.add, "chapter", 10, {"title": '"\n[x]'}),
            {"end\n": 'end\n\n[[key]]\nat = 10\n\n[[chapter]]\nat = 10\ntitle = "\\"\\n[x]"\n'},
        ),
    ],
)
def test_an_edit_changes_only_its_own_lines(action, replacements, newline):
    wanted = TALK
    for old, new in replacements.items():
        wanted = wanted.replace(old, new)
    assert edited(TALK.replace("\n", newline), *action) == wanted.replace("\n", newline)


@pytest.mark.parametrize(
    ("written", "seconds", "later"),
    [
        (2, 2, 2.5),
        ("2.5s", 2.5, "3s"),
        ("300ms", 0.3, "800ms"),
        ("part-2", 4, "part-2 + 0.5"),
        ("birth+1s", 4, "birth + 1.5s"),
        ("2 * -1 + 1e+1", 8, "2 * -1 + 1e+1 + 0.5"),
    ],
)
def test_a_moved_time_keeps_its_form(written, seconds, later):
    assert shifted(written, seconds, 0.5) == later


def test_a_key_that_overtakes_takes_its_comment_along_and_the_others_keep_their_times():
    text = edited(TALK.replace('"birth + 1"', "3"), edits.move, "key", 0, 10)
    assert text.endswith('# the end\n\n# The birth\n[[key]]\nat = 10\nname = "birth"\nalpha = -6\n')
    assert parse(text).key_times == (5, 9, 10)


@pytest.mark.parametrize("name", ["lecture", "zoom", "three-maps", "julia-walk", "phase"])
@pytest.mark.parametrize("changes", [{}, {"dim": 0.5}])
def test_an_added_key_holds_what_is_on_screen_and_other_keys_stay(name, changes):
    before = version_of(shipped()[name].read_text(encoding="utf-8"))
    request = screen(round(before.timeline.duration * 0.47, 2), **changes)
    after = parse(edits.add_key(before, request).text)
    assert after.at(request.t) == request.timeline(before).at(request.t)
    assert set(after.key_times) == {*before.timeline.key_times, request.t}


def test_a_key_within_a_relative_move_leaves_the_later_times_and_automatic_iterations():
    text = edited(TALK.replace("[scene]", '[scene]\niterations = "auto"'), edits.add_key, screen(3))
    assert parse(text).key_times == (2, 3, 5, 9)
    assert 'takes = 2\nheight = 2\nfrom = "birth"\n' in text
    assert (text.count("iterations"), text.count("height")) == (1, 1)


def test_an_edit_that_would_break_the_film_is_refused():
    with pytest.raises(InputError, match=r"^unknown key name 'birth'"):
        edited(TALK, edits.remove, "key", 0)


def test_any_typed_text_is_taken_or_refused_with_a_reason_and_touches_no_other_setting():
    pieces = [
        *"[]{},=#'\"\\ \n.-−\x7f",
        "1",
        "1e999",
        "nan",
        "true",
        "2pi)",
        "2020-01-01",
        "10:00:00",
        "each.",
        "dim",
    ]
    before, rng = version_of("[[panel]]\nname = 'kept'"), random.Random(0)
    for _ in range(400):
        name = rng.choice(["alpha", "branch", "center", "each", "params", "palette", "until", "label"])
        typed = "".join(rng.choices(pieces, k=rng.randint(1, 6)))
        with suppress(InputError):
            after = parse(edits.change(before, "panel", 0, name, typed).text)
            assert manuscript_of(after).file.entries("panel")[0].written.keys() == {"name", name}, typed


SPELLINGS = [
    "",
    "# only a comment",
    'key = [{at = 1}, {at = 2, x = "]"}]  # inline\nscene.x = 1\n[video]\nx = 2',
    '[ "scene" ]\n"x" = [  # [[key]]\n  1,\n]\ny.a = 1\n[[key]]\n[[panel]]\n[[key]]\nx = """a\\"""\n"""\n'
    "[[panel.key]]\nx = '#'\n[[panel]]\n[panel.y]\na = 2\n\n\n# the end",
]


@pytest.mark.parametrize("start", SPELLINGS)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_random_edits_of_the_text_agree_with_the_same_edits_of_its_values(start, newline):
    values = [None, None, 1, -2.5, "", "a'b\"c", "\\bar z", "x\n[[key]] # y", "é\t", [1, ["]"]], {"a": 1}]
    for seed in range(12):
        choice, text = random.Random(seed).choice, start.replace("\n", newline)
        model = tomllib.loads(text)
        for _ in range(15):
            table, name, value = choice(["", "scene", "key", "key", "panel"]), choice("xy"), choice(values)
            entries = model.setdefault(table, []) if table in ("key", "panel") else None
            index, other = (choice(range(len(entries))) if entries else None for _ in range(2))
            action = (
                "set" if entries is None else choice(["set", "add", "remove", "move"] if entries else ["add"])
            )
            if action == "add":
                entries.insert(index or 0, {name: 1})
                text = toml_text.with_table(text, table, index or 0, {name: 1})
            elif action == "remove":
                del entries[index]
                text = toml_text.without_table(text, table, index)
            elif action == "move":
                entries.insert(other, entries.pop(index))
                text = toml_text.with_table_moved(text, table, index, other)
            else:
                held = entries[index] if entries else model.setdefault(table, {}) if table else model
                held.pop(name, None) if value is None else held.update({name: value})
                text = toml_text.with_setting(text, table, index, name, value)
            found = tomllib.loads(text)
            assert {k: v for k, v in found.items() if v} == {k: v for k, v in model.items() if v}, seed
