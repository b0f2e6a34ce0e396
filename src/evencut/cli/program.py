"""The commands as Click sees them, with their flags drawn from the table of options."""

from __future__ import annotations

import inspect
import os
import re
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

import click

from evencut.errors import InputError
from evencut.jobs.listener import note
from evencut.jobs.options import Given, choices_of, flag_for
from evencut.messages import Doubt, Option
from evencut.options import SWITCH, Spec, options_of, sections_of
from evencut.text import listing, quote

SUMMARIES = {
    "cut": "Cut sticks into equal pieces, as long as possible.",
    "apportion": "Share out seats in proportion to votes.",
    "systems": "List the electoral systems that apportion knows by name.",
    "compare": "Show the seats under the usual methods, side by side.",
    "split": "Split an amount by weights, into parts that add up.",
    "round": "Round a column or a table so that it still adds up.",
    "cake": "Divide something so that nobody envies another's share.",
    "serve": "Open a page in the browser for cutting, seats and cake.",
}

EXAMPLES = """
  evencut cut 2.4m 2.4m 180cm -k 7 --kerf 3mm
  evencut apportion A=5200 B=3100 C=1700 --seats 9 --method dhondt
  evencut apportion votes.csv --system new-zealand
  evencut systems norway
  evencut compare votes.csv --seats 150
  evencut split 100.00 Ann=1 Bo=1 Cy=1
  evencut round shares.csv --step 0.1
  evencut cake days.csv --plot shares.png
  evencut serve --port 9000
  evencut cut --help
"""

_SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 100}
_NEGATIVE = re.compile(r"-(?:[$€£¥₹]?[.,]?\d|[¼-¾⅐-⅞]|(?:inf|infinity|nan)$)", re.I)


def dispatch(args: Sequence[str]) -> int:
    """Run what the arguments ask for, and return the exit status."""
    program = _program()
    if request := os.environ.get("_EVENCUT_COMPLETE"):
        from evencut.cli.completion import answer

        return answer(program, request)
    # Click's own main() would answer Ctrl-C and a closed pipe with the status of "no solution".
    try:
        with program.make_context("evencut", list(args) or ["--help"]) as context:
            program.invoke(context)
    except click.exceptions.Exit as ending:
        return ending.exit_code
    except click.UsageError as fault:
        path = fault.ctx.command_path if fault.ctx else "evencut"
        raise InputError(f"{fault.format_message()}\n", f"See `{path} --help`.") from None
    return 0


def _program() -> click.Group:
    switches: list[click.Parameter] = [
        _action("--version", "Show the version and engine.", _show_version),
        _action("--install-completion", "Install completion for this shell.", _install_completion),
        _action("--show-completion", "Print this shell's completion script.", _show_completion),
    ]
    return _Program(
        "evencut",
        commands=[click.Command(name, short_help=summary) for name, summary in SUMMARIES.items()],
        params=switches,
        help="Cut sticks, apportion seats, split amounts and divide cake, exactly.",
        epilog=EXAMPLES,
        context_settings=_SETTINGS,
    )


def _action(flag: str, help: str, act: Callable[[], None]) -> click.Option:
    """A switch that does its work in place of a command."""

    def callback(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
        if wanted and not ctx.resilient_parsing:
            act()
            ctx.exit()

    return click.Option(
        [flag], is_flag=True, is_eager=True, expose_value=False, callback=callback, help=help
    )


def _show_version() -> None:
    from evencut import __version__
    from evencut.engine.backend import describe

    print(f"evencut {__version__} ({describe()})")


def _install_completion() -> None:
    from evencut.cli.completion import install

    install(_program())


def _show_completion() -> None:
    from evencut.cli.completion import current_shell, script

    print(script(_program(), current_shell()))


class _WithExamples(click.Command):
    """Prints its examples last, and does not wrap them."""

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        lines = textwrap.indent(textwrap.dedent(self.epilog or "").strip(), "  ")
        formatter.write(f"\nExamples:\n{lines}\n")


class _Program(_WithExamples, click.Group):
    """Lists the commands by their summaries, and loads them when one is named."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(SUMMARIES)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        from evencut.cli.commands import COMMANDS

        name, _, rest = super().resolve_command(ctx, args)
        if name is None:
            return None, None, rest
        return name, _Command(name, *COMMANDS[name]), rest


class _Command(_WithExamples):
    """One command, with its flags under their headings."""

    def __init__(self, name: str, run: Callable[[Sequence[str], Given], None], usage: str) -> None:
        self.sections = {
            title: list(map(_flag, specs)) for title, specs in sections_of(name).items()
        }
        self.options = [option for section in self.sections.values() for option in section]
        inputs = click.Argument(["inputs"], nargs=-1, metavar=usage, type=_ANY_FILE)
        text, _, examples = (inspect.getdoc(run) or "").partition("Examples:\n")
        super().__init__(
            name,
            callback=lambda inputs, **given: run(inputs, _last_values(name, given)),
            params=[inputs, *self.options],
            help=text,
            epilog=examples,
        )

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, options in (self.sections | {"Help": [self.get_help_option(ctx)]}).items():
            records = (option.get_help_record(ctx) for option in options if option)
            with formatter.section(title):
                formatter.write_dl(list(filter(None, records)))

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Take ``-5`` as a number, so that the command can say what is wrong with it."""
        if ctx.resilient_parsing or not any(map(_NEGATIVE.match, args)):
            return super().parse_args(ctx, args)
        valued = {flag for option in self.options if not option.is_flag for flag in option.opts}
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
                options += [word, value]
            elif word.startswith("-") and word != "-" and not _NEGATIVE.match(word):
                options.append(word)
            else:
                operands.append(word)
        return super().parse_args(ctx, [*options, "--", *operands])


# This type checks nothing, and lets the shell complete file names.
_ANY_FILE = click.Path(readable=False)


def _flag(spec: Spec) -> click.Option:
    """An option's flag. Its value stays text, for evencut's own readers to convert or refuse."""
    names = spec.spellings or [spec.name]
    spellings = [*(name if name.startswith("-") else flag_for(name) for name in names), spec.name]
    if spec.kind is SWITCH:
        return click.Option(spellings, is_flag=True, help=spec.help)

    def offer(ctx: Any, parameter: Any, typed: str) -> list[str]:
        return [choice for choice in choices_of(spec) if choice.startswith(typed)]

    text = spec.help
    if "{choices}" in text:
        text = text.format(choices=", ".join(choices_of(spec)))
    is_file = spec.kind.metavar == "FILE"
    return click.Option(
        spellings,
        type=_ANY_FILE if is_file else str,
        metavar=spec.kind.metavar,
        help=f"{text} Repeatable." if spec.kind.field == "lines" else text,
        multiple=True,  # so that a second value is seen
        shell_complete=None if is_file else offer,
    )


def _last_values(command: str, typed: dict[str, Any]) -> Given:
    """The options, with the last value for each that takes only one."""
    given, repeated = dict(typed), []
    for name, spec in options_of(command).items():
        if spec.kind.field not in ("switch", "lines"):
            given[name] = typed[name][-1] if typed[name] else None
            if len(values := list(dict.fromkeys(typed[name]))) > 1:
                repeated.append((spec, f"is given as {listing(list(map(quote, values)))}"))
    for spec, cause in repeated:
        if spec.twice:
            raise InputError(cause, f"{spec.twice}, so give one", place=Option(spec.name))
    for spec, cause in repeated:
        last = quote(given[spec.name])
        note(Doubt(Option(spec.name), f" {cause}, and takes one value; the last, {last}, counts"))
    return given
