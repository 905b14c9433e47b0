"""The densedisks command. It imports Qt only for the commands that draw."""

import io
import os
import sys
from collections.abc import Sequence

from algorithms.progress import Cancelled
from viewer.cli.arguments import parse
from viewer.cli.commands import INTERRUPTED, export, open_window, report, score, show_sent, solve
from viewer.compiling import precompile
from viewer.errors import FileError
from viewer.library.isolated import serve
from viewer.processes import PRECOMPILING, RUNNING, SHOWING

_BAD_INPUT = 2
_CLOSED_PIPE = 141  # as if ended by SIGPIPE


def main(argv: Sequence[str] | None = None) -> int:
    if PRECOMPILING in os.environ:
        return precompile()
    if os.environ.pop(RUNNING, None):
        return serve()
    if os.environ.pop(SHOWING, None):
        return show_sent()
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        try:
            arguments = parse(sys.argv[1:] if argv is None else argv)
            commands = {"solve": solve, "export": export, "report": report, "score": score}
            return commands.get(arguments.command, open_window)(arguments)
        finally:
            print(end="", flush=True)
    except (FileError, ValueError) as error:
        return _fail(str(error), _BAD_INPUT)
    except MemoryError as error:
        return _fail(str(error) or "there is not enough memory", _BAD_INPUT)
    except (KeyboardInterrupt, Cancelled):
        return _fail("interrupted", INTERRUPTED)
    except OSError as error:
        _discard_unwritable_output()
        return _CLOSED_PIPE if isinstance(error, BrokenPipeError) else _fail(str(error), _BAD_INPUT)


def _discard_unwritable_output() -> None:
    """Redirect a broken stdout to devnull, or Python would fail again as it exits."""
    try:
        print(end="", flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _fail(message: str, status: int) -> int:
    print(f"densedisks: {message}", file=sys.stderr)
    return status
