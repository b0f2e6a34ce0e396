"""The flags ``--format``, ``-o`` and ``--plot``, and the writing that they ask for.

A command calls ``check_output`` before its work, and hands its report to what that returns.
"""

from __future__ import annotations

import contextlib
import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TextIO

from evencut.cli.messages import note, progress, wants_colour
from evencut.errors import InputError, bad_value
from evencut.jobs.options import Given
from evencut.messages import Option
from evencut.reports.report import Report
from evencut.reports.write import check_writable, replacing, write_csv, write_json
from evencut.text import quote
from evencut.typing import FilePath

FORMATS = ("table", "csv", "json")
ENDINGS = {".csv": "csv", ".tsv": "csv", ".json": "json", ".txt": "table"}


class Output(NamedTuple):
    """Where the result goes, and in which format."""

    format: str
    file: str | None
    plot: str | None

    def write(self, report: Report) -> None:
        """Write a report's notes, and the forms of it that were asked for."""
        for text in report.notes():
            note(text)
        if self.plot:
            with progress("Drawing"):
                report.plot(self.plot)
            note(f"wrote {self.plot}")
        with self._stream() as stream:
            if self.format == "table":
                print(report.table().text(wants_colour(stream)), file=stream)
            else:
                self._write_rows(stream, report)
        if self.file:
            note(f"wrote {self.file}")

    def _write_rows(self, stream: TextIO, report: Report) -> None:
        # A bar would be drawn over rows that go to the terminal, or to a pager on it.
        unseen = self.file or _is_file(stream)
        with progress("Writing") if unseen else contextlib.nullcontext() as advance:
            if self.format == "json":
                write_json(stream, report.document(), advance)
            else:
                separator = "\t" if _ending(self.file) == ".tsv" else ","
                write_csv(stream, report.rows(), separator, advance)

    @contextlib.contextmanager
    def _stream(self) -> Iterator[TextIO]:
        if self.file:
            with replacing(self.file) as binary:
                text = io.TextIOWrapper(binary, "utf-8", "backslashreplace", newline="")
                yield text
                text.detach()
            return
        if self.format != "table":
            _prepare_for_data()
        yield sys.stdout
        sys.stdout.flush()


def write_data(text: str) -> None:
    """Print text that is meant for a file."""
    _prepare_for_data()
    sys.stdout.write(text)


def _prepare_for_data() -> None:
    """Where another program reads standard output, no name may be lost to the locale."""
    if not sys.stdout.isatty() and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")


def check_output(given: Given, *, inputs: Iterable[FilePath | None]) -> Output:
    """Refuse a destination that cannot or must not be written, before any work is done.

    ``inputs`` are the paths that the command reads; any that is not a file is passed over.
    """
    file, plot = given["output"], given.get("plot")
    if file in ("-", "/dev/stdout"):
        file = None
    chosen = _choose_format(given["format"], file)
    if plot is not None:
        from evencut.reports.figure import picture_format, require_matplotlib

        picture_format(plot)
        require_matplotlib()
    # Standard input, number 0, may be redirected from a file.
    sources: list[FilePath | int] = [0, *filter(None, inputs)]
    for flag, path in (("-o", file), ("--plot", plot)):
        if path is None:
            continue
        if any(_same_file(path, source) for source in sources):
            place = f"{flag} {quote(path)}"
            raise InputError("would overwrite the input", "give another name", place=place)
        check_writable(path)
    if file and plot and _same_destination(file, plot):
        raise InputError(f"-o and --plot both name {quote(file)}", "give each a file of its own")
    return Output(chosen, file, plot)


def _choose_format(format: str | None, file: str | None) -> str:
    if format is not None:
        if format.lower() not in FORMATS:
            raise bad_value(Option("format"), format, "give table, csv or json", FORMATS)
        return format.lower()
    if file is not None and _ending(file) not in ENDINGS:
        is_picture = _ending(file) in (".svg", ".png", ".pdf")
        fix = "use --plot for a picture" if is_picture else "or add --format"
        raise bad_value("-o", file, f"end it in .csv, .tsv, .json or .txt; {fix}")
    return ENDINGS.get(_ending(file), "table")


def _ending(file: str | None) -> str:
    return os.path.splitext(file or "")[1].lower()


def _same_file(path: str, other: FilePath | int) -> bool:
    try:
        first, second = os.stat(os.path.realpath(path)), os.stat(other)
    except (OSError, ValueError):
        return False
    return stat.S_ISREG(first.st_mode) and os.path.samestat(first, second)


def _same_destination(first: str, second: str) -> bool:
    return os.path.realpath(first) == os.path.realpath(second) or _same_file(first, second)


def _is_file(stream: TextIO) -> bool:
    try:
        return stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    except OSError:
        return False
