"""The command line: parse, call, render. The only package that prints or exits.

Commands import what they need when they run, so that `reli --help` is quick.
"""

import errno
import os
import sys
from typing import Annotated

import typer

from relicli.cli import check, compare, forecast, init, listing, report, reproduce, run, schema
from relicli.support.errors import InputError
from relicli.support.threads import ONE_THREAD
from relicli.support.version import __version__

app = typer.Typer(
    help="Forecast failures from short histories, and find out which method does it best.",
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(run.run)
app.command()(forecast.forecast)
app.command()(compare.compare)
app.command()(check.check)
app.command()(report.report)
app.command()(reproduce.reproduce)
app.command()(init.init)
app.command("list")(listing.list_names)
app.command()(schema.schema)


@app.callback(invoke_without_command=True)
def _options(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version and exit.")] = False,
) -> None:
    if version or context.invoked_subcommand is None:
        print(f"reli {__version__}" if version else context.get_help())
        raise typer.Exit


def _fail(message: str, code: int = 2) -> int:
    line = "".join(character if character.isprintable() else " " for character in message)
    print(line, file=sys.stderr)
    return code


def _after_broken_pipe() -> int:
    """Discard any buffered output, and return the exit code that a shell reports for SIGPIPE."""
    for stream in (sys.stdout, sys.stderr):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    return 141


def main() -> None:
    os.environ.update(ONE_THREAD)  # before NumPy loads
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a name in another script must not end a run on an old console
            stream.reconfigure(errors="backslashreplace")
    if hasattr(sys.stdout, "reconfigure") and not sys.stdout.isatty():  # files and pipes get UTF-8, in any locale
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    resumes = sys.argv[1:2] in (["run"], ["reproduce"])
    try:
        code = app(prog_name="reli", standalone_mode=False) or 0
        sys.stdout.flush()
    except InputError as error:
        code = _fail(str(error))
    except typer.TyperException as error:
        code = _fail(f"{error.format_message().rstrip('.')}. See: reli --help".replace("?.", "?"))
    except (KeyboardInterrupt, typer.Abort):
        code = 130
    except BrokenPipeError:
        code = _after_broken_pipe()
    except SystemExit as ended:  # rich and typer answer a closed pipe with exit code 1, which means a regression here
        if not isinstance(ended.__context__, BrokenPipeError):
            raise
        code = _after_broken_pipe()
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", None))
        repair = "Free some disk space" if full else "Check the path and its permissions"
        again = "run the same command; finished runs are kept" if resumes else "run the same command"
        code = _fail(f"{error.filename or 'reli'}: {error.strerror or error}. {repair}, then {again}.")
    if code == 130:
        _fail("Interrupted. Finished runs are kept; run the same command to resume." if resumes else "Interrupted.")
    sys.exit(code)
