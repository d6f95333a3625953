"""The command etr-pack. Its options and all its work are those of the C++ program."""

import argparse
import os
import signal
import sys
from typing import NoReturn

from . import _core


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}\n")


def parser_of_options() -> Parser:
    parser = Parser(
        prog="etr-pack",
        usage="etr-pack [OPTIONS] SHAPE...",
        description=f"{_core.description}\n\nSHAPE: {_core.shape_help}",
        epilog=_core.examples,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"etr-pack {_core.version}")
    table = _core.options()
    headings = {
        own: parser.add_argument_group(own) for own in dict.fromkeys(row[3] for row in table)
    }
    for name, letter, value, heading, text in table:
        names = [letter, name] if letter else [name]
        add = headings[heading].add_argument
        if value:
            add(*names, dest=name, action="append", metavar=value, help=text)
        else:
            add(*names, dest=name, action="append_const", const="", help=text)
    return parser


def words_of(arguments: list[str]) -> _core.Words:
    # argparse would take a value such as -1,1 for an option, unless it is joined to its own.
    takers = {own: row[0] for row in _core.options() if row[2] for own in row[:2] if own}
    joined = []
    rest = iter(arguments)
    for argument in rest:
        if argument == "--":
            break
        value = next(rest, None) if argument in takers else None
        joined.append(argument if value is None else f"{takers[argument]}={value}")
    given, others = parser_of_options().parse_known_args(joined)
    words = _core.Words()
    for name, values in vars(given).items():
        for value in values or []:
            words.add_option(name, os.fsencode(value))
    for other in others:
        add = words.add_unknown if other.startswith("-") and other != "-" else words.add_shape
        add(os.fsencode(other))
    for shape in rest:
        words.add_shape(os.fsencode(shape))
    return words


def main() -> NoReturn:
    # The program has handlers of its own, and expects to find a C program's.
    for number in (signal.SIGINT, signal.SIGPIPE, signal.SIGXFSZ):
        if number != signal.SIGINT or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, signal.SIG_DFL)
    sys.exit(_core.run_command(words_of(sys.argv[1:])))
