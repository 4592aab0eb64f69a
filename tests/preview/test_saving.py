"""The document between the editor and the disk."""

import asyncio
import os
import sys

import pytest

from animate.errors import InputError
from animate.preview.document import TimelineDocument


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.01)


def editing(file, steps):
    """Run `steps` on the document of `file`, once its alpha = 3 has been changed to 4."""

    async def run():
        document = TimelineDocument(file)
        watching = asyncio.create_task(document.watch())
        await until(lambda: document.version)
        await document.change(document.text.replace("alpha = 3", "alpha = 4"))
        await steps(document)
        watching.cancel()

    asyncio.run(run())


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be"])
def test_saving_keeps_the_encoding_the_line_endings_and_the_mode(file, codec, mark):
    text = f"{mark}# α\r\n[scene]\nalpha = 3\r\n"
    file.write_bytes(text.encode(codec))
    file.chmod(0o640)
    mode = file.stat().st_mode
    editing(file, TimelineDocument.save)
    assert file.read_bytes() == text.replace("3", "4").encode(codec)
    assert (file.stat().st_mode, list(file.parent.iterdir())) == (mode, [file])


@pytest.mark.parametrize("theirs", [b"title = 'Theirs'", b"title = '\xf8'"])
def test_a_file_that_changed_a_moment_ago_is_left_and_the_edits_go_beside_it(file, theirs):
    mine = file.read_text().replace("alpha = 3", "alpha = 4")

    async def steps(document):
        file.write_bytes(theirs)
        await document.save()
        assert (document.path.name, document.unsaved) == ("talk-2.toml", False)

    editing(file, steps)
    assert (file.read_bytes(), file.with_stem("talk-2").read_text()) == (theirs, mine)


def test_the_file_replaces_unsaved_work_only_when_asked_and_undo_brings_that_back(file):
    async def steps(document):
        mine = document.text
        file.write_text("title = 'Theirs'")
        await until(lambda: document.in_conflict)
        assert document.text == mine
        await document.load()
        assert (document.version.timeline.title, document.unsaved) == ("Theirs", False)
        await document.undo()
        assert document.version.text == mine
        await document.redo()
        assert document.version.timeline.title == "Theirs"

    editing(file, steps)


@pytest.mark.parametrize("theirs", ["title = 'Theirs'", "title = 'A typo"])
def test_undoing_a_text_editors_save_does_not_let_the_page_overwrite_it(file, theirs):
    async def steps(document):
        await document.save()
        file.write_text(theirs)
        await until(lambda: document.text == theirs)
        await document.undo()
        await document.change(document.text + "# mine")
        await document.save()

    editing(file, steps)
    assert file.read_text() == theirs
    assert file.with_stem("talk-2").read_text().endswith("# mine")


def test_save_brings_back_a_file_that_was_deleted(file):
    async def steps(document):
        await document.save()
        file.unlink()
        await document.save()

    editing(file, steps)
    assert "alpha = 4" in file.read_text()


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege")
def test_a_link_stays_a_link(file):
    (link := file.with_stem("link")).symlink_to(file)
    editing(link, TimelineDocument.save)
    assert link.is_symlink()
    assert "alpha = 4" in file.read_text()


def test_a_failed_save_keeps_the_work(file, monkeypatch):
    async def steps(document):
        monkeypatch.setattr(os, "access", lambda *_: False)
        with pytest.raises(InputError, match=r"cannot write talk\.toml \(the file is read-only\)"):
            await document.save()
        assert document.unsaved

    editing(file, steps)
    assert "alpha = 3" in file.read_text()
