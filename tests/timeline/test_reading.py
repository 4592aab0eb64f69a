"""Files and flags as people write them: the clean result, or a message with the cause and the line."""

import re
from fractions import Fraction

import pytest

from animate import InputError, Scene, limits, load
from animate.errors import RenderWarning
from animate.model.settings import SAMPLES, read_size
from animate.timeline import parse, read_fps, read_setting, read_time

CLEAN = """\
title = "Pétales − “α”"
[scene]
alpha = -5.5  # −5.5, “quoted”
conjugate = true
center = "-0.75+0.1i"
palette = "day"
escape_radius = 30

[[key]]
at = 90
alpha = -6
"""


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings_and_line_ends(tmp_path, encoding, newline):
    path = tmp_path / "talk.toml"
    path.write_bytes(CLEAN.replace("\n", newline).encode(encoding))
    timeline = load(path)
    assert (timeline, timeline.name, timeline.to_toml()) == (parse(CLEAN), "talk", CLEAN)
    assert timeline.title == "Pétales − “α”"


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("alpha", "Alpha"),
        ("alpha", "α"),
        ("alpha", '"α"'),
        ("center", "centre"),
        ("palette", "colour"),
        ("escape_radius", "Escape-Radius"),
        ("[scene]", "[Scene]"),
        ("[[key]]", "[[ KEY ]]"),
        ("= -5.5", "= −5.5"),
        ("= -5.5", '= "−5.5"'),
        (" = -5.5", "\u00a0=\u00a0–5.5"),
        ("true", "True"),
        ("0.1i", "0.1j"),
        ("90", '"1:30"'),
        ("90", '"90.0s"'),
        ("90", "00:01:30"),
        ("é", "e\u0301"),
    ],
)
def test_spellings(clean, typed):
    assert parse(CLEAN.replace(clean, typed)) == parse(CLEAN)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("[scene]\nalhpa = 2", 2, "unknown key 'alhpa'. Did you mean 'alpha'?"),
        ("\n[[keys]]\nat = 1", 2, "Did you mean 'key'?"),
        ("[scene]\nalpha = 5,5", 2, "decimal point"),
        ('[scene]\nalpha = "5,5"', 2, "decimal point"),
        ("[scene]\niterations = 1,000,000", 2, "commas"),
        ("[scene]\nphi = “pi”", 2, "curly quote"),
        ("[scene]\nalpha ＝ 2", 2, "full-width"),
        ('[scene]\nbranch = "[0，2pi)"', 2, "full-width"),
        ('\ntitle = "\\bar z"', 2, "single quotes"),
        ('\ntitle = "$\\theta$"', 2, "single quotes"),
        ('\ntitle = "$\\nu$"', 2, "single quotes"),
        ('\ntitle = "$\\alpha$"', 2, "single quotes"),
        ("[scene]\nphi = pi/2", 2, 'phi = "pi/2"'),
        ("[scene]\nbranch = [0, 2pi)", 2, 'branch = "[0, 2pi)"'),
        ("[scene]\nheight = .5", 2, "Write 0.5"),
        ("[scene]\nheight =", 2, "no value"),
        ("[scene]\nheight = nan", 2, "out of range"),
        ("[scene]\nalpha = 2\nalpha = 3", 3, "twice"),
        ("[scene]\nalpha = 2\nα = 3\n", 3, "twice"),
        ("[scene]\nalpha = 2\nAlpha = 3", 3, "twice"),
        ("[scene]\nalpha = [2,\n3\n\n", 2, "TOML"),
        ("```toml\n[scene]", 1, "Markdown"),
        ("\nalpha = 2", 2, "under [scene]"),
        ("[scene]\nfps = 2", 2, "under [video]"),
        ("[scene]\ntitle = 'x'", 2, "top of the file"),
        ("\n[key]\nat = 1", 2, "double brackets"),
        ("[[key]]\nat = 1\n[[key]]\nalpha = 3", 3, "no 'at'"),
        ("[[key]]\nat = 2\n[[key]]\nat = 1", 4, "order of time"),
        ("[[key]]\nat = 2\nfrom = 3", 3, "after its key"),
        ("[[key]]\nat = 2\nease = 'smoth'", 3, "Did you mean 'smooth'?"),
        ("[[key]]\nat = 2\nphi = 1\n[[key]]\nat = 3\nfrom = 1\nphi = 2", 7, "(a.toml:3)"),
        ("[[key]]\nat = 2\nphi = 1\n[[key]]\nat = 2\nphi = 2", 6, "two keys move phi at once"),
        ("[scene]\nalpha = [2, 3]\n[[key]]\nat = 1\nc_power = [1, 2, 3]", 5, "number of maps"),
        ("[[key]]\nat = 1\ncenter = 'satellite(99)'", 3, ""),
        ("[[chapter]]\nat = 5", 2, "after the film ends"),
        ("[[chapter]]\nat = 0\n[[chapter]]\nat = 0", 4, "later time"),
        ("title = '''\n[[key]]\nat = 1\n'''\n[[key]] # [\n'at' = -1", 6, "out of range"),
        ("key = [\n{at = 1},\n{at = 2, height = 0},\n]", 3, "height"),
        ("\nscene.height = 0", 2, "height"),
        ("novelty = 1\nformat = 2", 2, "Upgrade petalreel"),
        ("[video]\nsize = '20000x100'", 2, "16,384"),
        ("[video]\nsize = '16000x16000'", 2, "limit"),
        ("[video]\nsamples = 257", 2, "256"),
        ("[video]\nfps = 0", 2, "out of range"),
        ("[[key]]\nat = 86000", 2, "limit of 1,000,000"),
        ("\nx = " + "[" * 5000, 2, "nested"),
        ("\n" + "x." * 5000 + "x = 1", 2, "nested"),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_faults_give_line_cause_and_remedy(text, line, cause):
    with pytest.raises(InputError) as caught:
        parse(text, "a.toml")
    assert caught.value.place == f"a.toml:{line}"
    assert cause in str(caught.value)
    assert caught.value.remedy


def test_line_breaks_and_prices_are_not_taken_for_lost_backslashes():
    assert parse('title = "$a$\\nu $b$\\n\\ttable"').title == "$a$\nu $b$\n\ttable"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('\ntitle = "é"'.encode("cp1252"), "a.toml:2: .*legacy code page"),
        (b"\x89PNG\r\n", "petalreel new"),
        (b"#" * (limits.FILE_BYTES + 1), "longer than the limit"),
        (b"x = " + b"9" * 5000, "thousands of digits"),
    ],
    ids=["code page", "picture", "long file", "long number"],
)
def test_files_that_cannot_be_read(tmp_path, content, cause):
    (tmp_path / "a.toml").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        load(tmp_path / "a.toml")


def test_missing_files_folders_and_empty_files(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        load(tmp_path / "a.toml")
    with pytest.raises(InputError, match="cannot be read"):
        load(tmp_path)
    (tmp_path / "a.toml").touch()
    with pytest.warns(RenderWarning, match="empty"):
        assert load(tmp_path / "a.toml").at(0) == Scene()


def test_too_many_keys_are_refused():
    with pytest.raises(InputError, match="limit of 50,000"):
        parse("key = [" + "{}," * (limits.KEYS + 1) + "]")


def test_the_line_of_the_last_of_many_keys():
    text = "".join(f"[[key]]\nat = {index}\nphi = {index}\n" for index in range(2000))
    with pytest.raises(InputError, match=r"a\.toml:6001: height"):
        parse(text + "height = 0", "a.toml")


@pytest.mark.parametrize(
    ("reader", "good", "bad"),
    [
        (
            read_size,
            {"4K": (3840, 2160), " 640 × 360": (640, 360), "64X48": (64, 48)},
            ["640", "0x9", "９x9"],
        ),
        (read_fps, {"29.97": Fraction(30000, 1001), "24000/1001": Fraction(24000, 1001)}, ["29,97", "-1"]),
        (read_fps, {"12.5": Fraction(25, 2), "60 fps": 60}, ["fast", "1000"]),
        (read_time, {"2.5s": 2.5, "1:02:03.5": 3723.5, "300ms": 0.3, "2 min": 120}, ["1:75", "−1", "2,5s"]),
        (SAMPLES.read, {"16": 16}, ["0", "1.5"]),
    ],
)
def test_flags(reader, good, bad):
    assert {text: reader(text) for text in good} == good
    for text in bad:
        with pytest.raises(InputError):
            reader(text)


@pytest.mark.parametrize(
    ("setting", "meaning"),
    [
        ("α = −3", {"alpha": -3}),
        ("scene.Phi=pi/2", {"phi": "pi/2"}),
        ('phi="pi/2"', {"phi": "pi/2"}),
        ("alpha=[pi, max(1, 2)]", {"alpha": ["pi", 2]}),
        ("branch=[0, 2pi)", {"branch": 0}),
        ("branch=[[0, 2pi), [-pi, pi)]", {"branch": [0, "-pi"]}),
        ("centre=[1, 2]", {"center": 1 + 2j}),
        ("conjugate=True", {"conjugate": True}),
        ("colour=[#000, white]", {"palette": ["#000000", "#ffffff"]}),
    ],
)
def test_set(setting, meaning):
    timeline = parse("", overrides=dict([read_setting(setting)]))
    assert timeline.at(0) == Scene(**meaning)
    assert parse(timeline.to_toml()) == timeline


def test_set_pins_a_parameter_and_reaches_the_video():
    timeline = parse(CLEAN, overrides={"alpha": "-3", "video.fps": "10", "size": "720p", "title": "1, 2"})
    assert {timeline.at(t).alpha for t in (0, 45, 90)} == {-3}
    assert (timeline.duration, timeline.video.fps, timeline.video.size) == (90, 10, (1280, 720))
    assert timeline.title == "1, 2"


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("alpha", "has no ="),
        ("alpha＝2", "full-width"),
        ("alpha=5,5", "decimal point"),
        ("alhpa=2", "Did you mean 'alpha'"),
        ("video.fsp=2", "Did you mean 'video.fps'"),
        ("branch=[0, 2pi]", "one range or"),
        ("phi=“pi”", "curly"),
    ],
)
def test_bad_settings(setting, cause):
    with pytest.raises(InputError, match=f"^--set: .*{re.escape(cause)}"):
        read_setting(setting)
