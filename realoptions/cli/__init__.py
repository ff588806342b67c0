"""The command line. Each command is a module, imported only when it is run."""

import errno
import importlib
import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

import click

from realoptions import __version__
from realoptions.errors import InputError, InputWarning, suggest
from realoptions.files import guarding_inputs

# The summaries are here, and not in the commands' modules, so that `--help` need import none of those.
_GROUPS = {
    "Main commands": {
        "value": "What a model is worth, and what to do.",
        "breakeven": "The price or cost at which starting pays.",
        "compare": "Strategies side by side, with their risk.",
        "render": "Draw the decision tree.",
    },
    "Make a model": {
        "app": "Build and explore models in your browser.",
        "list": "The models that come with realoptions.",
        "new": "Write a starter plan to edit.",
        "check": "Look for faults on every path.",
        "inputs": "Write the parameters as a spreadsheet.",
    },
    "Look closer": {
        "outcomes": "Every path, with its chance and NPV.",
        "cashflow": "One path's yearly cash flow, IRR and LCoE.",
        "sensitivity": "How the value moves with the parameters.",
        "montecarlo": "The value with parameters drawn at random.",
        "information": "What knowledge and each option are worth.",
        "optimise": "The parameter values that are worth most.",
    },
    "Estimate inputs": {
        "aep": "One unit's annual energy at a site.",
        "simulate": "Installation and maintenance, hour by hour.",
        "target-cost": "What a park may cost at a target price.",
        "volatility": "A project's or a price's volatility.",
    },
    "Share": {
        "report": "Write a page or a workbook for investors.",
        "convert": "Write a model in another tool's format.",
        "schema": "Print the JSON Schema of model files.",
    },
}
_COMMANDS = tuple(name for group in _GROUPS.values() for name in group)
_FIRST_STEPS = """\
realoptions values staged investments under uncertainty.

Start by valuing a wave farm that comes with it:
  realoptions value penguin-belmullet

Then make your own model, in a browser or as a file:
  realoptions app
  realoptions new plan.yaml

To see every command:
  realoptions --help"""
_GRACE_SECONDS = 3
_FAILED_WRITE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EBADF)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*_COMMANDS]  # here `list` becomes the command's module once that is imported

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            ctx.fail(f"No such command '{cmd_name}'.{suggest(cmd_name, _COMMANDS)}")
        command: click.Command = importlib.import_module(f"{__name__}.{cmd_name.replace('-', '_')}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, _COMMANDS))
        for heading, summaries in _GROUPS.items():
            with formatter.section(heading):
                formatter.write_dl([(name.ljust(width), text) for name, text in summaries.items()])

    def main(self, *args: Any, **kwargs: Any) -> Any:
        """Show the machine's failures as messages too, even those that meet `--help`."""
        # The matrices here are small, so more threads only contend, with each other and with the workers.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        try:
            with _unwinding_on_sigterm():
                return super().main(*args, **kwargs)
        except MemoryError:
            _fail("there is not enough memory for this.")
        except OSError as error:
            if error.filename is None and error.errno in _FAILED_WRITE:
                _discard_output()
                _fail(f"the output cannot be written: {error.strerror}.")
            _fail(f"{error.filename}: {error.strerror}." if error.filename else f"{error}.")

    def invoke(self, ctx: click.Context) -> object:
        """Show faults in the input as messages, each once, and never as tracebacks."""
        from realoptions.cli.status import showing_status

        shown: set[str] = set()

        def show(message: Warning | str, *_: object) -> None:
            if str(message) not in shown:
                shown.add(str(message))
                click.echo(f"Warning: {_one_per_line(message)}", err=True)

        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # for a console that lacks a name's letters
        with warnings.catch_warnings(action="always", category=InputWarning):
            warnings.showwarning = show  # type: ignore[assignment]
            try:
                with guarding_inputs(), showing_status():
                    return super().invoke(ctx)
            except InputError as error:
                raise click.ClickException(_one_per_line(error)) from None


@contextmanager
def _unwinding_on_sigterm() -> Iterator[None]:
    """Let `kill` end a command as Ctrl-C does, so that no draft of a file and no task is left behind."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, _terminate)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


def _terminate(number: int, frame: object) -> NoReturn:
    last_resort = threading.Timer(_GRACE_SECONDS, os._exit, [128 + number])  # if the unwinding is held up
    last_resort.daemon = True
    last_resort.start()
    sys.exit(128 + number)


def _discard_output() -> None:
    """Python would try again as it exits, and print a second error."""
    with suppress(OSError, AttributeError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _fail(cause: str) -> NoReturn:
    with suppress(OSError):
        click.echo(f"Error: {_one_per_line(cause)}", err=True)
    sys.exit(1)


def _one_per_line(message: object) -> str:
    from realoptions.views.terminal import printable

    return "\n".join(map(printable, str(message).split("\n")))


@click.group(
    cls=_Commands,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="realoptions")
@click.pass_context
def main(ctx: click.Context) -> None:
    """Value staged investments under uncertainty. MODEL is a file, or a name from `realoptions list`.

    \b
    Example:
      realoptions value penguin-belmullet
      realoptions value --help
    """
    if ctx.invoked_subcommand is None:
        click.echo(_FIRST_STEPS)
