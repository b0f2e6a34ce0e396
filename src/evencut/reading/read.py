"""The public readers, which every command uses too, and the trial of what their errors propose.

Each starts with ``load.load_table``, which turns bytes into a grid of text (``formats``) and finds
the table within the grid (``header``). It then picks the rows (``where``) and the columns
(``columns``), reads the numbers and leaves out what is no entry (``totals``).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, TypeVar

from evencut.errors import InputError, message_of, with_fix
from evencut.messages import Doubt, Message, Option, Retry, joined, options_in
from evencut.reading.results import (
    LengthList,
    ValuationTable,
    VoteTable,
    length_list,
    valuation_table,
    vote_table,
)
from evencut.reading.source import ReadOptions, Source, as_options, as_source, district_names
from evencut.subnormals import with_subnormals
from evencut.typing import (
    ColumnChoice,
    ColumnsChoice,
    Conditions,
    DecimalMark,
    Label,
    Readable,
    RowsChoice,
)

if TYPE_CHECKING:
    from evencut.reading.amounts import AmountTable
    from evencut.reading.columns import Sought
    from evencut.reading.votes.entries import Entries


class Noted(Protocol):
    """What any reader returns."""

    @property
    def notes(self) -> Sequence[str]:
        """What was assumed or left out."""


_Read = TypeVar("_Read", bound=Noted)
_Options: TypeAlias = Mapping[str, Any]
_MOST_STEPS = 5


@with_subnormals
def read_votes(
    source: Readable,
    *,
    name: ColumnChoice | None = None,
    value: ColumnsChoice | None = None,
    district: ColumnChoice | None = None,
    districts: Iterable[Label] | bool | None = None,
    where: Conditions | None = None,
    sum: bool = False,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    header: int | str | Literal[False] | None = None,
    separator: str | None = None,
    keep_totals: bool = False,
    keep_rows: RowsChoice | None = None,
    keep_columns: ColumnsChoice | None = None,
) -> VoteTable:
    """Read votes or other weights from a file, as ``evencut apportion`` does.

    A column is given by its heading, or by its position counted from 1. Look at the result's
    ``notes``, which say what was assumed or left out.

    Args:
        source: A path, an open file or bytes: CSV, text, JSON, a workbook, Parquet or ``.npy``.
        name: The column of names.
        value: The column of votes. In a wide table it is the parties' columns: a range such as
            ``"3-9"``, a list, or words that each of their headings holds.
        district: The column of districts. With it, the votes are read by district.
        districts: The districts' names, or their seats by name, which show where the file has
            them. True reads by district without that help, and False reads one list. By default,
            the votes are by district if a column is headed so and ``sum`` is not set.
        sum: Whether to add up the rows of each name, or with several columns of votes, each column.
            By district, the rows are added up within each.
        where: The rows to keep, as ``{"Year": 2024}`` or as conditions such as ``"Year=2024"``
            and ``"Party!=Others"``. Several values for one column are alternatives.
        sheet: A workbook's sheet by its name or number, or a table's key in JSON.
        encoding: A text file's encoding, where the guess is wrong.
        decimal: The decimal mark, ``"point"`` or ``"comma"``, where the numbers leave it open.
        header: The header's row, counted from 1; its rows, as ``"6-9"``; or False if there is none.
        separator: What parts a text file's columns: a sign, ``"tab"``, ``"space"`` or ``"none"``.
        keep_totals: Whether totals and counts of turnout are entries like any other.
        keep_rows: Rows to count though they look like totals or fail ``where``: a number counted
            from 1, a list, or a range such as ``"8-10"``.
        keep_columns: A wide table's columns to count though they look like totals.

    Returns:
        One list for ``apportion`` and ``compare``, or votes by district for
        ``apportion_districts`` and ``biproportional``.

    Raises:
        InputError: The file is missing, has a bad cell or could mean two things. The error's
            ``option`` and ``choices`` say which argument would settle it.

    >>> read_votes(b"Station,Party,Votes\\n1,A,500\\n1,B,300\\n2,A,100", sum=True).to_dict()
    {'A': 600, 'B': 300}
    """
    options = as_options(locals())
    from evencut.reading.votes.shape import read_district_votes, read_entries

    if district is None and (districts is None or districts is False):
        read = partial(read_entries, as_source(source), may_have_districts=districts is None)
    else:
        known = (
            () if districts is None or isinstance(districts, bool) else district_names(districts)
        )
        read = partial(read_district_votes, as_source(source), known=known)
    return vote_table(_tried(read, options))


@with_subnormals
def read_lengths(
    source: Readable,
    *,
    name: ColumnChoice | None = None,
    value: ColumnsChoice | None = None,
    quantity: ColumnChoice | None = None,
    where: Conditions | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    header: int | str | Literal[False] | None = None,
    separator: str | None = None,
    keep_totals: bool = False,
    keep_rows: RowsChoice | None = None,
) -> LengthList:
    """Read a list of sticks from a file, as ``evencut cut`` does.

    A column is given by its heading, or by its position counted from 1. Look at the result's
    ``notes``, which say what was assumed or left out.

    Args:
        source: A path, an open file or bytes: CSV, text, JSON, a workbook, Parquet or ``.npy``.
        name: The column of names.
        value: The column of lengths, or the two columns of feet and inches.
        quantity: The column that says how many sticks there are of each length.
        where: The rows to keep, as ``{"Year": 2024}`` or as conditions such as ``"Year=2024"``
            and ``"Party!=Others"``. Several values for one column are alternatives.
        sheet: A workbook's sheet by its name or number, or a table's key in JSON.
        encoding: A text file's encoding, where the guess is wrong.
        decimal: The decimal mark, ``"point"`` or ``"comma"``, where the numbers leave it open.
        header: The header's row, counted from 1; its rows, as ``"6-9"``; or False if there is none.
        separator: What parts a text file's columns: a sign, ``"tab"``, ``"space"`` or ``"none"``.
        keep_totals: Whether totals and counts of turnout are entries like any other.
        keep_rows: Rows to count though they look like totals or fail ``where``: a number counted
            from 1, a list, or a range such as ``"8-10"``.

    Returns:
        A length for each stick, with their names and unit, for ``cut`` and ``cut_at``.

    Raises:
        InputError: The file is missing, has a bad cell or could mean two things. The error's
            ``option`` and ``choices`` say which argument would settle it.

    >>> boards = read_lengths(b"Size,Feet,Qty\\n2x4,8,2\\n2x6,10,1")
    >>> list(boards), boards.unit
    ([8, 8, 10], 'ft')
    """
    options = as_options(locals())
    from evencut.reading.lengths import read_stock

    return length_list(_tried(partial(read_stock, as_source(source)), options))


@with_subnormals
def read_valuations(
    source: Readable,
    *,
    name: ColumnChoice | None = None,
    value: ColumnsChoice | None = None,
    where: Conditions | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    header: int | str | Literal[False] | None = None,
    separator: str | None = None,
    keep_totals: bool = False,
    keep_rows: RowsChoice | None = None,
    keep_columns: ColumnsChoice | None = None,
) -> ValuationTable:
    """Read what each stretch of a cake is worth to each person, as ``evencut cake`` does.

    The file has a row for each person and a column for each stretch. A column is given by its
    heading, or by its position counted from 1.

    Args:
        source: A path, an open file or bytes: CSV, text, JSON, a workbook, Parquet or ``.npy``.
        name: The column of the people's names.
        value: The stretches' columns: a range such as ``"3-9"``, a list, or words that each of
            their headings holds.
        where: The rows to keep, as ``{"Year": 2024}`` or as conditions such as ``"Year=2024"``
            and ``"Party!=Others"``. Several values for one column are alternatives.
        sheet: A workbook's sheet by its name or number, or a table's key in JSON.
        encoding: A text file's encoding, where the guess is wrong.
        decimal: The decimal mark, ``"point"`` or ``"comma"``, where the numbers leave it open.
        header: The header's row, counted from 1; its rows, as ``"6-9"``; or False if there is none.
        separator: What parts a text file's columns: a sign, ``"tab"``, ``"space"`` or ``"none"``.
        keep_totals: Whether totals and counts of turnout are entries like any other.
        keep_rows: Rows to count though they look like totals or fail ``where``: a number counted
            from 1, a list, or a range such as ``"8-10"``.
        keep_columns: A wide table's columns to count though they look like totals.

    Returns:
        Each person's values, for ``cake.divide``, with ``notes`` on what was assumed or left out.

    Raises:
        InputError: The file is missing, has a bad cell or could mean two things. The error's
            ``option`` and ``choices`` say which argument would settle it.

    >>> dict(read_valuations(b"Name,Sat,Sun\\nAnn,1,2\\nBo,3,0"))
    {'Ann': [1, 2], 'Bo': [3, 0]}
    """
    options = as_options(locals())
    from evencut.reading.valuations import read_people

    return valuation_table(_tried(partial(read_people, as_source(source)), options))


def read_amounts(source: Source, sought: Sought, **given: Any) -> Entries | AmountTable:
    """What ``evencut split`` and ``evencut round`` read. This reader is not public."""
    from evencut.reading.amounts import read_list_or_table

    return _tried(partial(read_list_or_table, source, sought), as_options(given))


def _tried(read: Callable[[ReadOptions], _Read], options: ReadOptions) -> _Read:
    return with_tried_proposals(lambda changed: read(ReadOptions(**changed)), options._asdict())


def with_tried_proposals(read: Callable[[_Options], _Read], options: _Options) -> _Read:
    """What ``read`` returns. A call that its error proposes is tried before it is shown."""
    try:
        return read(options)
    except InputError as fault:
        if (retry := _proposal(fault, options)) is None:
            raise
        parts = Message(fault.fix).parts
        at = next(n for n, part in enumerate(parts) if part is retry)
        tried = _completed(read, options, retry)
        fix = Message(*parts[:at], tried) if tried else Message(*parts[: at - 1])
        raise with_fix(fault, fix) from None


def _completed(read: Callable[[_Options], _Read], options: _Options, retry: Retry) -> str | None:
    """The call with what later errors propose; or its options alone, and the question that is left.

    It is None where the call would end in a warning, since we could not vouch for its answer.
    """
    changes = list(retry.changes)
    for _ in range(_MOST_STEPS):
        try:
            notes = read(_changed(options, changes)).notes
        except InputError as fault:
            if (more := _proposal(fault, options)) is None:
                left = message_of(fault)
                return Message(joined(" ", changes), "\nThen this is left to settle: ", left)
        else:
            return None if any(isinstance(note, Doubt) for note in notes) else Retry(*changes)
        replaced = {change.name for change in more.changes} - {"where"}
        changes = [*(change for change in changes if change.name not in replaced), *more.changes]
    return None


def _proposal(error: InputError, options: _Options) -> Retry | None:
    retries = (option for option in options_in(error.fix) if isinstance(option, Retry))
    return next((retry for retry in retries if retry.name in options), None)


def _changed(options: _Options, changes: list[Option]) -> _Options:
    conditions = [change.value for change in changes if change.name == "where"]
    changed = {**options, **{change.name: change.value for change in changes}}
    return changed | {"where": (*options["where"], *conditions)}
