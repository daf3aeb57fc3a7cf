"""The entry point: finds the command, and turns errors into exit statuses."""

import importlib
import pkgutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import click

from makespan.cli import commands, output
from makespan.model.errors import InputError, NoPlanError

# Exit statuses.
_NO_PLAN = 1
_BAD_INPUT = 2


class _Commands(click.Group):
    """Imports only the command that is asked for, which keeps start-up short."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        modules = pkgutil.iter_modules(commands.__path__)
        return sorted(module.name.replace("_", "-") for module in modules)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        module = importlib.import_module(f"{commands.__name__}.{cmd_name.replace('-', '_')}")
        command: click.Command = module.command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _exit_statuses():  # --help imports every command, which takes a moment
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        with _exit_statuses(), warnings.catch_warnings():
            warnings.showwarning = _as_note
            warnings.filterwarnings("always", "the certificate shows only")
            return super().invoke(ctx)


def _as_note(message: Warning | str, *_: object, **__: object) -> None:
    """Shows a warning of the library as the command's other notes."""
    output.note(str(message))


@contextmanager
def _exit_statuses() -> Iterator[None]:
    """Turns the failures that a user can cause into a message and a status, with no traceback."""
    try:
        yield
        return
    except InputError as error:
        message, status = f"Error: {error}", _BAD_INPUT
    except NoPlanError as error:
        message, status = f"Error: {error}", _NO_PLAN
    except MemoryError:
        message, status = "Error: there is not enough memory for this input", _BAD_INPUT
    except (KeyboardInterrupt, Exception) as error:
        if not _is_interrupt(error):
            raise
        message, status = "Interrupted.", output.INTERRUPTED
    click.echo(message, err=True)
    raise click.exceptions.Exit(status)


def _is_interrupt(error: BaseException | None) -> bool:
    """Ctrl-C in the middle of an import can come out as the cause of another error."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__
    return error is not None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="makespan")
def main() -> None:
    """Split jobs over machines, with a proof of how good the split is."""
