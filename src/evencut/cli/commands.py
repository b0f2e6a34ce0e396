"""The commands, as Typer sees them.

A command is the function ``evencut.cli.NAME.command``, and only the one that is run is imported.
Its docstring is its help; whatever follows a line ``Examples:`` is printed last, as it stands.

Annotate parameters as ``str``, ``list[str]`` or ``bool`` (``| None`` too), and convert them with
``to_whole`` or ``to_exact``. That gives evencut's own errors, and any other type makes Typer
import Pydantic, which takes longer than all the rest of a small job. For completion, pass
``autocompletion=lambda: CHOICES``; file names complete by themselves.
"""

from __future__ import annotations

import functools
import importlib
import inspect
import re
import textwrap
from collections.abc import Sequence
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from evencut.errors import InputError

SUMMARIES = {
    "cut": "Cut sticks into equal pieces, as long as possible.",
    "apportion": "Share out seats in proportion to votes.",
    "compare": "Show the seats under every method, side by side.",
    "cake": "Divide something so that nobody envies another's share.",
}

EXAMPLES = """
  evencut cut 2.4m 2.4m 180cm -k 7 --kerf 3mm
  evencut apportion A=5200 B=3100 C=1700 --seats 9 --method dhondt
  evencut compare votes.csv --seats 150
  evencut cake days.csv --plot shares.png
  evencut cut --help
"""

# Typer exports no name for this class, and has moved it between releases.
_UsageError: Any = typer.BadParameter.__base__
_NEGATIVE = re.compile(r"-(?:[.,]?\d|[¼-¾⅐-⅞]|(?:inf|infinity|nan)$)", re.I)


def dispatch(args: Sequence[str]) -> int:
    """Run what the arguments ask for, and return the status that Typer gives."""
    app = typer.Typer(cls=_Group, epilog=EXAMPLES, rich_markup_mode=None)
    app.callback(context_settings={"help_option_names": ["-h", "--help"]})(_evencut)
    group: Any = typer.main.get_command(app)
    for name, summary in SUMMARIES.items():
        group.add_command(TyperCommand(name, short_help=summary))
    try:
        return group.main(list(args) or ["--help"], "evencut", standalone_mode=False) or 0
    except _UsageError as fault:
        path = fault.ctx.command_path if fault.ctx else "evencut"
        raise InputError(f"{fault.format_message()}\nSee `{path} --help`.") from None
    except SystemExit as ending:
        # Typer answers a closed pipe with status 1, which here means that there is no solution.
        if isinstance(ending.__context__, BrokenPipeError):
            raise ending.__context__ from None
        return int(ending.code or 0)


def _show_version(wanted: bool) -> None:
    if wanted:
        from evencut import __version__
        from evencut.engine.backend import describe

        print(f"evencut {__version__} ({describe()})")
        raise typer.Exit


def _evencut(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_show_version, is_eager=True, help="Show the version and engine."
        ),
    ] = False,
) -> None:
    """Cut sticks, apportion seats and divide cake, exactly."""


class _Plain:
    """What the group and its commands share: examples in the help, and no Pydantic."""

    epilog: str | None

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        if self.epilog:
            lines = textwrap.indent(textwrap.dedent(self.epilog).strip(), "  ")
            formatter.write(f"\nExamples:\n{lines}\n")

    def get_params(self, ctx: Any) -> Any:
        parameters = super().get_params(ctx)  # type: ignore[misc]
        for parameter in parameters:
            # Newer releases of Typer load Pydantic even to pass text and flags on unchanged,
            # and show an argument's Python type in the help. Older ones lack this attribute.
            kind = getattr(parameter, "type_descriptor", None)
            if kind and kind.annotation in (str, list[str], bool) and not parameter.required:
                parameter.process_value = functools.partial(_as_given, parameter)
            if kind and parameter.param_type_name == "argument":
                parameter.display_type_rich = lambda ctx: None
        return parameters


def _as_given(parameter: Any, ctx: Any, value: Any) -> Any:
    return parameter.callback(ctx, parameter, value) if parameter.callback else value


class _Group(_Plain, TyperGroup):
    """Lists the commands by their summaries, and loads one when it is named."""

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        name, _, rest = super().resolve_command(ctx, args)
        return name, _load(name) if name else None, rest


class _Command(_Plain, TyperCommand):
    """Takes ``-5`` as a number, so that the command can say what is wrong with it."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if ctx.resilient_parsing or not any(map(_NEGATIVE.match, args)):
            return super().parse_args(ctx, args)
        valued = {o for p in self.params if not getattr(p, "is_flag", True) for o in p.opts}
        options: list[str] = []
        operands: list[str] = []
        words = iter(args)
        for word in words:
            if word == "--":
                operands += words
            elif word in valued:
                value = next(words, None)
                if value is None:
                    ctx.fail(f"Option '{word}' requires an argument.")
                options += [word, str(value)]
            elif word.startswith("-") and word != "-" and not _NEGATIVE.match(word):
                options.append(word)
            else:
                operands.append(word)
        return super().parse_args(ctx, [*options, "--", *operands])


def _load(name: str) -> Any:
    function = importlib.import_module(f"evencut.cli.{name}").command
    text, _, examples = (inspect.getdoc(function) or "").partition("Examples:\n")
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    app.command(name, cls=_Command, help=text, epilog=examples)(function)
    return typer.main.get_command(app)
