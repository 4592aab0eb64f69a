r"""The macros that a paper's preamble defines, and their expansion in a text.

Only definitions are read. All else, such as `\usepackage`, `\newtheorem` and `\input`, is passed over, and so
is a definition that cannot be used here, until a text does use it.
"""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from animate.errors import InputError
from animate.limits import check_count
from animate.tex.dialect import GROUP

_MOST_CHARACTERS = 200_000
_MOST_STEPS = 20_000
"""The tokens that the expansion of one text may handle. A macro that calls itself uses them up."""

_TOKEN = re.compile(
    r"\\verb\*?([^\sA-Za-z*]).*?\1|\\url\{[^{}\n]*\}|\\[A-Za-z]+|\\.|.",
    re.DOTALL,
)
_IN_PREAMBLE = re.compile(r"\\[A-Za-z@]+|\\.|#[1-9#]|%[^\n]*\n?[ \t]*|\s+|.", re.DOTALL)
_END = re.compile(r"(?m)^[^%\n]*?(?=\\begin *\{document\})")
_COMMANDS = (r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareRobustCommand")
_DEFS = (r"\def", r"\gdef", r"\edef", r"\xdef")
_DOCUMENT_COMMANDS = tuple(rf"\{verb}DocumentCommand" for verb in ("New", "Renew", "Provide", "Declare"))
_WANTS_ARGUMENT = re.compile(
    rf"""\\(?: (?:wide)?(?:hat|tilde|bar) | check | acute | grave | d+ot | breve | vec | sqrt | bm | boxed
             | (?:over|under)(?:line|brace) | math(?!op|bin|rel|strut)[a-z]+ | boldsymbol
             | text[a-z]{{2}} | emph
             | (?:[cdt]?frac|[dt]?binom|(?:over|under)set) (?:\s*(?:{GROUP}|\\[A-Za-z]+|\w))?
         ) \s*\Z""",
    re.VERBOSE,
)
_LOOK_BACK = 60
_OWN = re.compile(r"\\(?:(?:re)?newcommand|def|let|DeclareMathOperator)\*?\s*\{?\s*(\\[A-Za-z]+)")


class Primitive(str):
    r"""A command that `\let` took before the preamble redefined it, and so is not expanded again."""


class Supplied(str):
    """A token from the body of a macro, which the text's writer did not type there."""


Tokens = tuple[str, ...]


@dataclass(frozen=True)
class Macro:
    body: Tokens = ()
    """`#1` to `#9` stand for its arguments."""
    defaults: tuple[Tokens | None, ...] = ()
    """For each argument, what it is if left out, or None if it must be given."""
    paired: tuple[Tokens, Tokens] | None = None
    r"""The delimiters of a macro from `\DeclarePairedDelimiter`, which takes a star or a size."""
    fault: str = ""
    """Why it cannot be used."""


class _Stream(deque[str]):
    """Tokens that are taken from the front, in the units in which TeX takes them."""

    def takes(self, token: str) -> bool:
        """Take `token` if it is the next but for spaces."""
        ahead = next((n for n, each in enumerate(self) if not each.isspace()), None)
        if ahead is None or self[ahead] != token:
            return False
        for _ in range(ahead + 1):
            self.popleft()
        return True

    def argument(self) -> Tokens:
        if self.takes("{"):
            return self._until("}")
        while self and self[0].isspace():
            self.popleft()
        if not self or self[0] in "}$":
            raise InputError("lacks an argument", "Give each in braces.")
        return (self.popleft(),)

    def optional(self) -> Tokens | None:
        return self._until("]") if self.takes("[") else None

    def _until(self, closing: str) -> Tokens:
        taken, depth = list[str](), 0
        while self:
            if (token := self.popleft()) == closing and not depth:
                return tuple(taken)
            depth += (token == "{") - (token == "}")
            taken.append(token)
        raise InputError(f"has no closing {closing}", "Add it.")


@dataclass(frozen=True, eq=False)
class Preamble:
    macros: dict[str, Macro]
    colours: dict[str, str]
    """For each name, its model and its value as `\\color` takes them, such as `[rgb]{1,0,0}`."""

    def expand(self, text: str) -> list[str]:
        """Return the tokens of `text` with every macro written out. Those that it defines are left to it."""
        stream, done, steps = _Stream(_tokens(text)), list[str](), _MOST_STEPS + 2 * len(text)
        own = _OWN.findall(text)
        while stream:
            name, body = stream.popleft(), []
            try:
                if name in self.macros and name not in own and not isinstance(name, Primitive):
                    body = list(_called(self.macros[name], stream))
                    if _WANTS_ARGUMENT.search("".join(done[-_LOOK_BACK:])):
                        body = [Supplied("{"), *body, "}"]  # TeX would take the macro's name as a whole.
                elif name in (r"\color", r"\textcolor") and stream and stream[0] == "{":
                    colour = stream.argument()
                    body = _tokens(self.colours.get("".join(colour), "")) or ["{", *colour, "}"]
                    done.append(name)
                elif name != r"\xspace":
                    done.append(name)
                if (steps := steps - 1 - len(body)) < 0:
                    raise InputError("expands too far", "See whether it is defined by means of itself.")
            except InputError as error:
                raise InputError(f"the macro {name} {error.fault}", error.remedy) from None
            stream.extendleft(reversed(body))
        return done


def written(tokens: Iterable[str]) -> str:
    """Join tokens, so that no letter runs into the name of the command before it."""
    parts = [""]
    for token in tokens:
        if token[:1].isalpha() and re.fullmatch(r"\\[A-Za-z]+", parts[-1]):
            parts.append(" ")
        parts.append(token)
    return "".join(parts)


def _tokens(text: str) -> list[str]:
    return [found[0] for found in _TOKEN.finditer(text)]


def _called(macro: Macro, stream: _Stream) -> Iterator[str]:
    """Take a macro's arguments from `stream`, and yield what it stands for."""
    if macro.fault:
        raise InputError(macro.fault, r"Define it with \newcommand.")
    if macro.paired:
        size = () if (grows := stream.takes("*")) else stream.optional() or ()
        left, right = ((r"\left",), (r"\right",)) if grows else (size, size)
        yield from (*left, *macro.paired[0], *stream.argument(), *right, *macro.paired[1])
        return
    arguments = []
    for default in macro.defaults:
        given = stream.argument() if default is None else stream.optional()
        arguments.append(default or () if given is None else given)
    if not arguments and len(stream) > 1 and (stream[0], stream[1]) == ("{", "}"):
        stream.argument()  # These braces only end the macro's name.
    before = ""
    for token in macro.body:
        if re.fullmatch("#[1-9]", token) and int(token[1]) <= len(arguments):
            yield from arguments[int(token[1]) - 1]
        else:
            yield token if isinstance(token, Primitive) else Supplied(token)
        if token == "{" and not re.match(r"[\\#}\]^_*]", before):
            yield Primitive(r"\relax")  # In prose, only braces that start with a command are a group.
        before = before if token.isspace() else token


@lru_cache(maxsize=8)
def read_preamble(source: str) -> Preamble:
    r"""Read up to `\begin{document}`. An error's place is the number of its line, if it has one."""
    source = source[: end.end() if (end := _END.search(source)) else None]
    check_count(len(source), _MOST_CHARACTERS, "characters in a preamble", "Keep only its definitions.")
    found = [each for each in _IN_PREAMBLE.finditer(source) if each[0][0] != "%"]
    stream = _Stream(" " if each[0].isspace() else each[0] for each in found)
    preamble = Preamble({}, {})
    while stream:
        start, command = found[-len(stream)].start(), stream.popleft()
        try:
            _read_command(command, stream, preamble)
        except InputError as error:
            line = source.count("\n", 0, start) + 1
            raise InputError(f"this {command} {error.fault}", error.remedy, str(line)) from None
    return preamble


def _read_command(command: str, stream: _Stream, preamble: Preamble) -> None:
    macros = preamble.macros

    def name() -> str:
        return "".join(stream.argument()).strip()

    def define(name: str, macro: Macro) -> None:
        is_new = name not in macros or "provide" not in command.lower()
        if is_new and re.fullmatch(r"\\(?:[A-Za-z@]+|.)", name):
            macros[name] = macro

    if command in _COMMANDS:
        stream.takes("*")
        defined, count, default = name(), "".join(stream.optional() or "0").strip(), stream.optional()
        if not re.fullmatch("[0-9]", count):
            raise InputError(f"has [{count[:20]}] for its number of arguments", "Write a digit.")
        define(defined, Macro(stream.argument(), (default, *[None] * 8)[: int(count)]))
    elif command in _DEFS:
        defined, pattern = name(), ""
        while stream and stream[0] != "{":
            pattern += stream.popleft()
        is_plain = re.fullmatch(r" ?(?:#[1-9])*", pattern)
        fault = "" if is_plain else "has arguments that end at delimiters"
        define(defined, Macro(stream.argument(), (None,) * pattern.count("#"), fault=fault))
    elif command in _DOCUMENT_COMMANDS:
        define(name(), _document_command(_Stream(stream.argument()), stream.argument()))
    elif command == r"\DeclareMathOperator":
        star = ("*",) if stream.takes("*") else ()
        define(name(), Macro((r"\operatorname", *star, "{", *stream.argument(), "}")))
    elif command == r"\DeclarePairedDelimiter":
        define(name(), Macro(paired=(stream.argument(), stream.argument())))
    elif command == r"\let":
        defined, _, meaning = name(), stream.takes("="), name()
        if meaning in (r"\relax", r"\undefined"):  # This only frees the name for a definition that follows.
            macros.pop(defined, None)
        else:
            define(defined, macros.get(meaning) or Macro((Primitive(meaning),)))
    elif command == r"\definecolor":
        colour = name()
        preamble.colours[colour] = f"[{name()}]{{{name()}}}"
    elif command == r"\iffalse":
        while stream and stream.popleft() not in (r"\fi", r"\else"):
            pass
    elif command in (r"\newenvironment", r"\renewenvironment"):
        # What an environment defines holds only within it.
        with suppress(InputError):
            stream.takes("*"), name(), stream.optional(), stream.optional(), name(), name()


def _document_command(signature: _Stream, body: Tokens) -> Macro:
    defaults: list[Tokens | None] = []
    while signature:
        if (letter := signature.popleft()) in ("m", "O"):
            defaults.append(None if letter == "m" else signature.argument())
        elif letter not in " +":
            return Macro(fault=f"has an argument of the type {letter}")
    return Macro(body, tuple(defaults))
