"""A deck as a folder: a clip and a poster for each stop, and a Quarto and a Beamer file that use them."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from string import Template

from animate.files import Guard
from animate.film.soundtrack import has_sound
from animate.seals import seal
from animate.slides.outline import Slide, readable
from animate.slides.posters import write_poster
from animate.timeline import Timeline

_SLIDE_FILE = re.compile(r"slide-[0-9]+\.(mp4|png)")
# The longer side of a page, in Quarto's pixels and in Beamer's millimetres, at which their type looks right.
_QUARTO_SIDE, _BEAMER_SIDE = 1280, 160

_QUARTO = Template("""\
---
pagetitle: $title
format:
  revealjs:
    theme: black
    width: $width
    height: $height
    margin: 0
    max-scale: 8
    auto-stretch: false
    auto-slide-stoppable: false
    include-in-header:
      text: |
        <style>
        .reveal .clip h2 { visibility: hidden; }
        .reveal .clip video {
          position: absolute; inset: 0; margin: 0; width: 100%; max-width: none; max-height: none;
        }
        </style>
---
""")

_BEAMER = Template(r"""% The clips must stay beside the PDF. A viewer that plays no video shows the posters.
\documentclass{beamer}
\usepackage{multimedia}
\geometry{papersize={${width}mm,${height}mm}}
\setbeamertemplate{navigation symbols}{}
\title{$title}

% In pdfpc a clip waits for a click. With \pdfpctrue it starts by itself there, and plays in no other viewer.
\newif\ifpdfpc \pdfpcfalse

% \clip{name} or \clip[loop]{name} fills a frame with name.mp4, over its poster name.png.
\newcommand{\poster}[1]{\includegraphics[width=\paperwidth,height=\paperheight,keepaspectratio]{#1.png}}
\newcommand{\clip}[2][]{%
  \nointerlineskip\vbox to 0pt{\vss\hbox to \textwidth{\hss
    \ifpdfpc\href{run:#2.mp4?autostart&#1}{\poster{#2}}\else\movie[autostart,#1]{\poster{#2}}{#2.mp4}\fi
  \hss}}}

\begin{document}
""")

_TEX_SIGNS = {sign: "\\" + sign for sign in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
}


def files_of(slides: Sequence[Slide], folder: Path) -> list[Path]:
    """Return the files that the deck has in `folder`."""
    names = [slide.video.stem + ending for slide in slides for ending in (".mp4", ".png")]
    return [folder / name for name in (*names, *(folder.resolve().name + end for end in (".qmd", ".tex")))]


def write_folder(timeline: Timeline, slides: Sequence[Slide], folder: Path, guard: Guard) -> None:
    """Make the other files beside the slides' clips, and then move them all into `folder`."""
    scratch, paths = slides[0].video.parent, files_of(slides, folder)
    for slide in slides:
        seal(write_poster(slide), ".png")
    for path, lines in zip(paths[-2:], (_quarto, _beamer), strict=True):
        (scratch / path.name).write_text("\n".join(lines(timeline, slides)), encoding="utf-8", newline="\n")
        seal(scratch / path.name, path.suffix)
    # Someone may have saved a file there during the work.
    for path in paths:
        guard.check(path)
    for old in set(folder.iterdir()) - set(paths):
        if _SLIDE_FILE.fullmatch(old.name):
            guard.discard(old)
    for path in paths:
        (scratch / path.name).replace(path)


def _page_size(timeline: Timeline, side: float) -> dict[str, str]:
    width, height = (f"{side * length / max(timeline.video.size):.5g}" for length in timeline.video.size)
    return {"width": width, "height": height}


def _quarto(timeline: Timeline, slides: Sequence[Slide]) -> Iterator[str]:
    title = json.dumps(_markdown(_one_line(readable(timeline.title))), ensure_ascii=False)
    yield _QUARTO.substitute(_page_size(timeline, _QUARTO_SIDE), title=title)
    for slide in slides:
        name, wait = slide.video.stem, f' autoslide="{math.ceil(1000 * slide.clip.duration_s)}"'
        attributes = f'#{name} .clip background-color="black"{wait * slide.advance}'
        yield f"## {_markdown(_one_line(slide.title))} {{{attributes}}}\n"
        # A browser starts only a muted video before the first click.
        switches = " loop" * slide.loop + " muted" * (not has_sound(timeline))
        yield f'<video src="{name}.mp4" poster="{name}.png" data-autoplay{switches}></video>\n'
        if paragraphs := _paragraphs(slide.notes):
            yield "::: notes\n" + "\n\n".join(map(_markdown, paragraphs)) + "\n:::\n"


def _beamer(timeline: Timeline, slides: Sequence[Slide]) -> Iterator[str]:
    title = _tex(_one_line(readable(timeline.title)))
    yield _BEAMER.substitute(_page_size(timeline, _BEAMER_SIDE), title=title)
    for before, slide in zip([None, *slides], slides, strict=False):
        yield r"\begin{frame}[plain,b]"
        if before is None or before.chapter != slide.chapter:
            yield rf"  \pdfbookmark[2]{{{_tex(_one_line(slide.title))}}}{{{slide.video.stem}}}%"
        if slide.advance:
            yield rf"  \transduration{{{slide.clip.duration_s:.3f}}}%"
        yield rf"  \clip{'[loop]' * slide.loop}{{{slide.video.stem}}}"
        if paragraphs := _paragraphs(slide.notes):
            yield "  \\note{" + "\n\n    ".join(map(_tex, paragraphs)) + "}"
        yield "\\end{frame}\n"
    yield "\\end{document}\n"


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _paragraphs(text: str) -> list[str]:
    return list(filter(None, map(_one_line, text.splitlines())))


def _markdown(line: str) -> str:
    """Put a backslash before each sign that could be markup. A full stop can only end a list's first word."""
    first, space, rest = re.sub(r"[!-+\-/:<=>@[-`{-~]|\.(?=\.)", r"\\\g<0>", line).partition(" ")
    return re.sub(r"(?<!\\)\.", r"\\.", first) + space + rest


def _tex(line: str) -> str:
    """Write each sign by its command, and keep hyphens from joining into a dash."""
    return re.sub("-(?=-)", "-{}", line.translate(str.maketrans(_TEX_SIGNS)))
