"""A text split at LaTeX's delimiters of maths and its commands of style. Any source can be split."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from animate.model.marks.dollars import enclose_maths
from animate.model.marks.styles import COMMANDS, DECLARATIONS, PLAIN, TextStyle, in_colour, styled
from animate.tex.characters import CHARACTER, END_OF_MACRO, character
from animate.tex.dialect import GROUP, WORDS


class MarkupRun(NamedTuple):
    """Prose in one style, or one formula, without the markup around it."""

    source: str
    style: TextStyle
    maths: bool = False
    display: bool = False
    literal: bool = False
    """Whether its braces are only characters, and hold no live value."""


class Markup(NamedTuple):
    runs: list[MarkupRun]
    unread: tuple[str, ...]
    """The macros and delimiters that look like TeX, but stay in the prose as they were typed."""


_EM_SPACE, _SIXTH_EM_SPACE, _NO_BREAK_SPACE = "\u2003", "\u2006", "\u00a0"
_SPACES = {
    " ": " ", "\n": " ", "\t": " ", "space": " ", "nobreakspace": _NO_BREAK_SPACE, ",": "\u202f",
    "thinspace": "\u202f", ":": "\u2005", ";": "\u2004", "enspace": "\u2002", "enskip": "\u2002",
    "quad": _EM_SPACE, "qquad": 2 * _EM_SPACE, "hfill": 2 * _EM_SPACE, "allowbreak": "\u200b",
}  # fmt: skip
_EMS = {"em": 1, "ex": 0.43, "pt": 0.1, "mm": 0.285, "cm": 2.85, "in": 7.2}  # In a type of 10 points.
_WIDEST_SPACE = 40
# These arrange a page or tune its breaks, and a mark has no page.
_IDLE = "(?:no)?indent|centering|ragged(?:left|right)|(?:small|med|big)skip|vfill|protect|relax|nobreak"

_BODY = rf"(?>{WORDS}|\\.|[^$\\])+?"
_ENVIRONMENT = r"(?:equation|align|alignat|flalign|gather|eqnarray|multline|subequations)\*?"
_COLOUR = r"(?:\[\w+\])? \{[^{}]*\}"
_TOKEN = re.compile(
    rf"""
      \$\$ (?P<display>{_BODY}) \$\$
    | \$ (?P<dollars>{_BODY}) \$
    | \\\( (?P<inline>(?>\\[^()]|[^\\])+) \\\)
    | \\\[ (?P<display2>(?>\\[^][]|[^\\])+) \\\]
    | (?P<display3>\\begin\{{(?P<name>{_ENVIRONMENT})\}}
                   (?:(?!\\begin\{{(?P=name)\}}).)*? \\end\{{(?P=name)\}})
    | \\begin\{{math\}} (?P<inline2>(?:(?!\\begin\{{math).)+?) \\end\{{math\}}
    | \\begin\{{displaymath\}} (?P<display4>(?:(?!\\begin\{{displaymath).)+?) \\end\{{displaymath\}}
    | \\ensuremath (?P<inline3>{GROUP})
    | \\verb\*? (?P<fence>[^\sA-Za-z*]) (?P<verbatim>[^\n]*?) (?P=fence)
    | \\(?:url|nolinkurl)\{{ (?P<verbatim2>[^{{}}\n]*) \}}
    | (?P<address>https?://[^\s{{}}$\\]+)
    | \\(?P<escaped>[$%&\#_{{}}])
    | (?P<command>\\(?:(?P<style>{"|".join(COMMANDS)}) | textcolor{_COLOUR} | href\{{[^{{}}]*\}}) [ ]? \{{)
    | \\(?P<declaration>{"|".join(DECLARATIONS)}) {END_OF_MACRO}
    | (?P<declaration2>\\color{_COLOUR}) [ ]*
    | (?P<newline>(?:\\\\\*?(?:\[[-0-9. ]+[a-z]{{2}}\])? | \\(?:newline|linebreak|par){END_OF_MACRO})
                  [ \t]*\n?)
    | \\(?P<space>[ \n\t,:;]) | \\(?P<space2>{"|".join(filter(str.isalpha, _SPACES))}) {END_OF_MACRO}
    | (?P<hspace>\\hspace\*?\{{[ ]*(?P<length>-?[0-9]*\.?[0-9]+)[ ]*(?P<unit>{"|".join(_EMS)})[ ]*\}})
    | (?P<idle>\\[-/@!] | \\(?:{_IDLE}){END_OF_MACRO} | \\(?:label|vspace\*?)\{{[^{{}}]*\}}
               | (?<=-)\{{\}}(?=-))
    | (?P<character>{CHARACTER})
    | (?P<closing_quote>''|['"](?!\w))
    # A tilde that means "about" or "to", or starts a path, is no tie.
    | (?<=[^\s(\[/=<>:~]) (?<![0-9\u3000-\ud7a3](?=~[0-9])) (?P<tie>~) (?=[^\s/=~])
    | (?P<brace>[{{}}])
    | (?P<unread>\\(?:(?:begin|end)\{{[A-Za-z*]+\}} | [A-Za-z]+ | [][()`'^~=."]))
    | (?P<dollar>\$)
    """,
    re.DOTALL | re.VERBOSE,
)
_DOLLAR = re.compile(r"(?P<dollar>\$)")
_LOST_DOLLAR = re.compile(r"\$+[A-Za-z\\]|\$[^$\n]*\^")
_REFERENCE = re.compile(r"\\(?:eq)?ref(?![A-Za-z])")
_STARTS_A_GROUP = ("character", "escaped", "space", "idle")
_CLOSING_QUOTES = {("“", "''"): "”", ("“", '"'): "”", ("‘", "'"): "’"}


def read_markup(source: str) -> Markup:
    """Split `source`. A macro that is unknown, or a command that is never closed, stays as it was typed."""
    tokens = list(_tokens(source))
    reader, done = _Reader(_groups(tokens)), 0
    for token in tokens:
        reader.write(source[done : token.start()])
        reader.read(token)
        done = token.end()
    reader.write(source[done:])
    return Markup(list(_merged(reader.runs)), tuple(dict.fromkeys(reader.unread)))


def _tokens(source: str) -> Iterator[re.Match[str]]:
    done = 0
    while token := _TOKEN.search(source, done):
        if token["dollars"] and not enclose_maths(source, token.start(), token.end() - 1):
            token = _DOLLAR.search(source, token.start()) or token
        yield token
        done = token.end()


def _kind(token: re.Match[str]) -> str:
    return (token.lastgroup or "").rstrip("234")


def _groups(tokens: list[re.Match[str]]) -> set[int]:
    r"""Return the places of the tokens that open or close a group of TeX's. Other braces are text.

    A group is a command's argument, holds a declaration, or starts with a character such as `\"o`.
    """
    places: set[int] = set()
    opened: list[tuple[re.Match[str], bool]] = []
    for token in tokens:
        kind = _kind(token)
        if kind == "command" or token[0] == "{":
            opened.append((token, kind == "command"))
        elif opened and token[0] == "}":
            opener, is_group = opened.pop()
            places.update((opener.start(), token.start()) if is_group else ())
        elif opened:
            opener = opened[-1][0]
            is_first_macro = token[0].startswith("\\") and token.start() == opener.end()
            if kind == "declaration" or (is_first_macro and kind in _STARTS_A_GROUP):
                opened[-1] = (opener, True)
    return places


class _Reader:
    """Turns tokens into runs. It keeps the style of each open group, and the open quotation marks."""

    def __init__(self, groups: set[int]) -> None:
        self.runs: list[MarkupRun] = []
        self.unread: list[str] = []
        self._groups, self._styles = groups, [PLAIN]
        self._quotes: list[str] = []

    def write(self, prose: str, *, literal: bool = False) -> None:
        style, prose = self._styles[-1], prose.replace("\t", " ")
        if prose:
            prose = prose.replace(" ", _NO_BREAK_SPACE) if style.unbroken else prose
            self.runs.append(MarkupRun(prose, style, literal=literal))

    def read(self, token: re.Match[str]) -> None:
        kind, style, content = _kind(token), self._styles[-1], token[token.lastgroup or 0]
        match kind:
            case "dollars" | "inline" | "display":
                self.runs.append(MarkupRun(content.strip(" ") or " ", style, True, kind == "display"))
                self.unread += _REFERENCE.findall(content)
            case "verbatim":
                typed = content.replace("\t", " ").replace(" ", _NO_BREAK_SPACE)
                if typed:
                    self.runs.append(MarkupRun(typed, styled(style, "texttt"), literal=True))
            case "command" | "brace" if token.start() in self._groups:
                if content == "}":
                    self._styles.pop()
                else:
                    self._styles.append(_changed(style, token))
            case "declaration":
                self._styles[-1] = _changed(style, token)
            case "character" | "closing_quote" if style.family != "mono" or content.startswith("\\"):
                written = character(token) if kind == "character" else self._closing_quote(content)
                if content in ("`", "``"):
                    self._quotes.append(written)
                self.write(written, literal=written in "{}")
            case "escaped":
                self.write(content, literal=content in "{}")
            case "newline" | "space" | "hspace" | "idle" | "tie":
                self.write(_white_space(token))
            case "command" | "unread":
                self.unread.append(content)
                self.write(content)
            case _:
                if kind == "dollar" and _LOST_DOLLAR.match(token.string, token.start()):
                    self.unread.append("$")
                self.write(content)

    def _closing_quote(self, typed: str) -> str:
        """Return an apostrophe or a straight quote as it is, unless it closes one of TeX's."""
        closing = _CLOSING_QUOTES.get((self._quotes[-1], typed)) if self._quotes else None
        if closing:
            self._quotes.pop()
        return closing or typed


def _changed(style: TextStyle, token: re.Match[str]) -> TextStyle:
    if coloured := re.match(r"\\(?:text)?color(?:\[(\w+)\])?\{([^{}]*)", token[0]):
        return in_colour(style, coloured[1], coloured[2])
    name = token["style"] or token["declaration"]
    return styled(style, name) if name else style


def _white_space(token: re.Match[str]) -> str:
    if token["hspace"]:
        ems = min(max(float(token["length"]) * _EMS[token["unit"]], 0), _WIDEST_SPACE)
        whole, sixths = divmod(round(6 * ems), 6)
        return whole * _EM_SPACE + sixths * _SIXTH_EM_SPACE
    if name := token["space"] or token["space2"]:
        return _SPACES[name]
    return {"newline": "\n", "tie": _NO_BREAK_SPACE, "idle": ""}[_kind(token)]


def _merged(runs: list[MarkupRun]) -> Iterator[MarkupRun]:
    """Join prose of one style, so that words are shaped whole and live values are found."""
    for form, alike in itertools.groupby(runs, lambda run: run._replace(source="")):
        sources = [run.source for run in alike]
        yield from (
            form._replace(source=source) for source in (sources if form.maths else ["".join(sources)])
        )
