"""A large table, whose checks visit blocks instead of rows."""

from __future__ import annotations

import copy
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from evencut.inputs.arrays import fit_one_kind
from evencut.inputs.lines import Mask
from evencut.inputs.weights import Weights, exact_values
from evencut.reading.formats.grid import Grid
from evencut.reading.header import find_layout
from evencut.reading.large.block_numbers import (
    BlockNumbers,
    Found,
    irregular,
    mark_examples,
    marked_numbers,
    plain_numbers,
    with_signs,
    without_gaps,
)
from evencut.reading.large.blocks import (
    Block,
    BlockColumn,
    BlockNames,
    as_numpy,
    compute,
    end_to_end,
    filtered,
    in_parallel,
    is_text,
    scan_names,
    text_block,
    text_bytes,
    texts_of,
)
from evencut.reading.number_format import NoNumberError, narrowed, parse_column
from evencut.reading.source import Request
from evencut.reading.table import InputTable

_FEW = 10_000  # rows


class BlockTable(InputTable):
    """``grid`` is the table's first and last rows; ``columns`` has all its data."""

    def __init__(
        self,
        request: Request,
        grid: Grid,
        columns: Sequence[Sequence[Block]],
        row_numbers: range | NDArray[np.int64],
    ) -> None:
        super().__init__(request.source, request.options, grid, find_layout(grid, request))
        self.columns = self._all_columns = [BlockColumn(blocks) for blocks in columns]
        self.row_numbers, self.width = row_numbers, len(columns)
        self._plains: dict[int, list[BlockNumbers | None]] = {}
        self._names: dict[int, list[BlockNames]] = {}

    def row(self, position: int) -> Sequence[str]:
        return [column[position] for column in self.columns]

    def cells(self, column: int) -> BlockColumn:
        return self.columns[column]

    def names(self, column: int) -> BlockColumn:
        return BlockColumn([names.block for names in self._scanned(column)])

    def _scanned(self, column: int) -> list[BlockNames]:
        if column not in self._names:
            blocks = self.columns[column].blocks
            self._names[column] = in_parallel(lambda b: scan_names(b, self.name_of), blocks)
        return self._names[column]

    def _plain(self, column: int) -> list[BlockNumbers | None]:
        if column not in self._plains:
            self._plains[column] = in_parallel(
                self._reader(plain_numbers), self.columns[column].blocks
            )
        return self._plains[column]

    def _reader(self, read: Callable[[Block], Found]) -> Callable[[Block], Found]:
        return partial(with_signs, read) if self.options.amounts else read

    def narrow(self, mask: Mask) -> None:
        parts = np.split(mask, self.columns[0].starts[1:-1])
        left = [(n, None if part.all() else part) for n, part in enumerate(parts) if part.any()]
        self.columns = [
            BlockColumn(
                [c.blocks[n] if part is None else filtered(c.blocks[n], part) for n, part in left]
            )
            for c in self.columns
        ]
        if np.count_nonzero(mask) <= _FEW:  # work on a block has a cost of its own
            self.columns = [BlockColumn([pa.concat_arrays(c.blocks)]) for c in self.columns]
            self._names = {}
        self._names = {
            j: [
                known[n] if part is None else scan_names(block, self.name_of)
                for (n, part), block in zip(left, self.columns[j].blocks, strict=True)
            ]
            for j, known in self._names.items()
        }
        self._plains = {}
        if not isinstance(self.row_numbers, range):
            self.row_numbers = self.row_numbers[mask]
        elif mask[:-1].all():
            self.row_numbers = self.row_numbers[: len(mask) - (not mask[-1])]
        else:
            self.row_numbers = np.flatnonzero(mask) + self.row_numbers.start

    def distinct(self, column: int) -> tuple[list[str], NDArray[np.integer[Any]]]:
        cells, codes = _coded(self.columns[column].blocks)
        return texts_of(cells), codes

    def name_codes(self, column: int) -> NDArray[np.integer[Any]]:
        cells, chosen = _coded(self.columns[column].blocks)
        names, merged = _coded([scan_names(cells, self.name_of).block])
        return chosen if len(names) == len(cells) else merged.take(chosen)

    def is_filled(self, column: int) -> bool:
        blocks = self.columns[column].blocks
        return any(len(text_bytes(b)[0]) if is_text(b) else b.null_count < len(b) for b in blocks)

    def rows_named(self, column: int, name: str) -> Mask:
        sought = text_block([name])[0]
        blocks = self.names(column).blocks
        return np.concatenate([as_numpy(compute("equal", block, sought)) for block in blocks])

    def unusual_names(self, column: int) -> Iterable[int]:
        return self.columns[column].positions(names.unusual for names in self._scanned(column))

    def irregular_numbers(self, column: int) -> Iterable[int]:
        cells = self.columns[column]
        return cells.positions(map(irregular, cells.blocks, self._plain(column)))

    def possible_marks(self, column: int) -> Iterable[int]:
        cells, gaps = self.columns[column], ["", "[-–—]", r"-\d[\d.,]*"]
        pairs = zip(cells.blocks, self._plain(column), strict=True)
        return cells.positions(in_parallel(lambda pair: irregular(*pair, gaps), pairs))

    def possible_repeats(self, column: int) -> Iterable[int]:
        blocks = self._scanned(column)
        ordered = end_to_end([names.hashes for names in blocks], np.uint64)
        ordered.sort()
        twice = ordered[1:][ordered[1:] == ordered[:-1]]
        if not len(twice):
            return
        for names, start in zip(blocks, self.columns[column].starts, strict=False):
            found = twice.take(np.searchsorted(twice, names.hashes), mode="clip")
            yield from (np.flatnonzero(found == names.hashes) + start).tolist()

    def decimal_mark(self, columns: Sequence[int]) -> str:
        count = len(columns)

        def unfiltered() -> Iterable[str]:
            for whole in map(self._all_columns.__getitem__, columns):
                plains = in_parallel(self._reader(plain_numbers), whole.blocks)
                yield from (cell for _, cell in mark_examples(whole, plains))

        examples = sorted(
            (i * count + n, cell)
            for n, j in enumerate(columns)
            for i, cell in mark_examples(self.columns[j], self._plain(j))
        )
        return self.decimal_mark_from(columns, examples, unfiltered())

    def weights(self, column: int) -> Weights:
        return Weights(self._numbers([column])[0])

    def matrix(self, columns: Sequence[int], gaps: Collection[str]) -> tuple[NDArray[Any], Mask]:
        is_filled = np.ones((len(self), len(columns)), bool, "F")
        zeroed = copy.copy(self)
        zeroed.columns, zeroed._plains = list(self.columns), {j: self._plain(j) for j in columns}
        for n, j in enumerate(columns):
            if any(plain is None or len(plain.unsure) for plain in zeroed._plain(j)):
                parts = in_parallel(lambda b: without_gaps(b, gaps), self.columns[j].blocks)
                zeroed.columns[j] = BlockColumn([block for block, _ in parts])
                is_filled[:, n] = np.concatenate([filled for _, filled in parts])
                del zeroed._plains[j]
        arrays = zeroed._numbers(columns)
        if not fit_one_kind(arrays):
            arrays = [np.array(exact_values(array), object) for array in arrays]
        return np.stack(arrays).T, is_filled

    def _numbers(self, columns: Sequence[int]) -> list[NDArray[Any]]:
        """Each column's numbers. Cells that no block vouches for are parsed in reading order."""
        mark = self.decimal_mark(columns)
        parts = [self._in_blocks(j, mark) for j in columns]
        cells = [self.columns[j] for j in columns]
        unsure = [c.positions(p.unsure for p in some) for c, some in zip(cells, parts, strict=True)]
        if any(unsure):
            # One ordinary number goes along, in case only the others have a percent sign.
            for n, some in enumerate(parts):
                unsure[n] = sorted({*unsure[n], *cells[n].positions(_first_nonzero(some))})
        texts = [list(c) if 20 * len(u) > len(c) else c for c, u in zip(cells, unsure, strict=True)]
        order = sorted((i, n) for n, some in enumerate(unsure) for i in some)
        try:
            rest = parse_column(
                [texts[n][i] for i, n in order],
                mark,
                lambda at: self.place(order[at][0], columns[order[at][1]]),
                self.options.amounts,
            )
        except NoNumberError as fault:
            fault.position = order[fault.position][0]
            raise
        owners = np.array([n for _, n in order])
        return [
            _joined(parts[n], unsure[n], Weights(rest.values[owners == n])).values
            for n in range(len(columns))
        ]

    def _in_blocks(self, column: int, mark: str) -> list[BlockNumbers]:
        def read(pair: tuple[Block, BlockNumbers | None]) -> BlockNumbers:
            block, plain = pair
            if plain is None or (plain.marked and mark != plain.mark):
                return self._reader(partial(marked_numbers, mark=mark))(block)
            return plain

        return in_parallel(read, zip(self.columns[column].blocks, self._plain(column), strict=True))


def _coded(blocks: Sequence[Block]) -> tuple[Block, NDArray[np.integer[Any]]]:
    """The different cells as they first appear, and which of them each row holds."""
    coded = pa.chunked_array(blocks).dictionary_encode("encode")
    codes = np.concatenate([as_numpy(chunk.indices) for chunk in coded.chunks])
    return coded.chunks[-1].dictionary, codes


def _first_nonzero(parts: list[BlockNumbers]) -> Iterable[NDArray[np.intp]]:
    for part in parts:
        is_nonzero = part.values != 0
        is_nonzero[part.unsure] = False
        yield np.flatnonzero(is_nonzero)[:1]
        if is_nonzero.any():
            return


def _joined(parts: list[BlockNumbers], unsure: list[int], rest: Weights) -> Weights:
    """One array of the narrowest kind that holds every number exactly."""
    arrays = [part.values for part in parts]
    every = [*arrays, rest.values] if unsure else arrays
    if fit_one_kind(every):
        values = end_to_end(arrays, np.result_type(*{array.dtype for array in every}).type)
        values[unsure] = rest.values
        return narrowed(values)
    exact: list[Any] = []
    for part in parts:
        known = part.values.copy()
        known[part.unsure] = 0
        exact += exact_values(known)
    values = np.array(exact, object)
    values[unsure] = np.array(exact_values(rest.values), object)
    return Weights(values)
