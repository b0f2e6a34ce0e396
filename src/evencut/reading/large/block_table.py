"""A large table, whose checks visit blocks instead of rows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from evencut.inputs.weights import Weights
from evencut.reading.detect.layout import Layout
from evencut.reading.detect.number_format import EmptyCellError, narrowed, parse_column
from evencut.reading.formats.grid import Grid
from evencut.reading.large.block_names import BlockNames, scan_names
from evencut.reading.large.block_numbers import (
    BlockNumbers,
    irregular,
    mark_examples,
    marked_numbers,
    plain_numbers,
)
from evencut.reading.large.blocks import (
    Block,
    BlockColumn,
    as_numpy,
    compute,
    end_to_end,
    filtered,
    in_parallel,
    text_block,
    texts_of,
)
from evencut.reading.source import ReadOptions, Source
from evencut.reading.table.input_table import InputTable, Mask


class BlockTable(InputTable):
    """``grid`` is the table's first and last rows; ``columns`` has all its data."""

    def __init__(
        self,
        source: Source,
        options: ReadOptions,
        grid: Grid,
        layout: Layout,
        columns: Sequence[Sequence[Block]],
        row_numbers: range | NDArray[np.int64],
    ) -> None:
        super().__init__(source, options, grid, layout)
        self.columns = self._all_columns = [BlockColumn(blocks) for blocks in columns]
        self.row_numbers = row_numbers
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
            self._plains[column] = in_parallel(plain_numbers, self.columns[column].blocks)
        return self._plains[column]

    def keep(self, mask: Mask) -> None:
        parts = np.split(mask, self.columns[0].starts[1:-1])
        left = [(n, None if part.all() else part) for n, part in enumerate(parts) if part.any()]
        self.columns = [
            BlockColumn(
                [c.blocks[n] if part is None else filtered(c.blocks[n], part) for n, part in left]
            )
            for c in self.columns
        ]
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
        coded = pa.chunked_array(self.columns[column].blocks).dictionary_encode("encode")
        codes = np.concatenate([as_numpy(chunk.indices) for chunk in coded.chunks])
        return texts_of(coded.chunks[-1].dictionary), codes

    def rows_named(self, column: int, name: str) -> Mask:
        sought = text_block([name])[0]
        blocks = self.names(column).blocks
        return np.concatenate([as_numpy(compute("equal", block, sought)) for block in blocks])

    def unusual_names(self, column: int) -> Iterable[int]:
        return self.columns[column].positions(names.unusual for names in self._scanned(column))

    def irregular_numbers(self, column: int) -> Iterable[int]:
        cells = self.columns[column]
        return cells.positions(map(irregular, cells.blocks, self._plain(column)))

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
        (column,) = columns

        def unfiltered() -> Iterable[str]:
            whole = self._all_columns[column]
            plains = in_parallel(plain_numbers, whole.blocks)
            yield from (cell for _, cell in mark_examples(whole, plains))

        cells = self.columns[column]
        examples = mark_examples(cells, self._plain(column))
        return self.decimal_mark_from(
            examples, lambda i: self.place(i, column), cells.__getitem__, unfiltered()
        )

    def weights(self, column: int) -> Weights:
        cells, mark = self.columns[column], self.decimal_mark([column])

        def read(pair: tuple[Block, BlockNumbers | None]) -> BlockNumbers:
            block, plain = pair
            if plain is None or (plain.marked and mark != plain.mark):
                return marked_numbers(block, mark)
            return plain

        parts = in_parallel(read, zip(cells.blocks, self._plain(column), strict=True))
        unsure = cells.positions(part.unsure for part in parts)
        if unsure:
            # One ordinary number goes along, in case only the others have a percent sign.
            unsure = sorted({*unsure, *cells.positions(_first_positive(parts))})
        is_most = 20 * len(unsure) > len(cells)
        texts = list(cells) if is_most else cells
        try:
            rest = parse_column(
                [texts[i] for i in unsure], mark, lambda n: self.place(unsure[n], column)
            )
        except EmptyCellError as fault:
            fault.position = unsure[fault.position]
            raise
        return _joined(parts, unsure, rest)


def _first_positive(parts: list[BlockNumbers]) -> Iterable[NDArray[np.intp]]:
    for part in parts:
        positive = part.values > 0
        positive[part.unsure] = False
        yield np.flatnonzero(positive)[:1]
        if positive.any():
            return


def _joined(parts: list[BlockNumbers], unsure: list[int], rest: Weights) -> Weights:
    """One array of the narrowest kind that holds every number exactly."""
    arrays = [part.values for part in parts]
    every = [*arrays, rest.values] if unsure else arrays
    kinds = {array.dtype.kind for array in every}
    wholes = (array for array in every if array.dtype.kind == "i")
    if "O" not in kinds and (len(kinds) == 1 or all(a.max(initial=0) <= 2**53 for a in wholes)):
        values = end_to_end(arrays, np.float64 if "f" in kinds else np.int64)
        values[unsure] = rest.values
        return narrowed(values)
    exact: list[Any] = []
    for part in parts:
        known = part.values.copy()
        known[part.unsure] = 0
        exact += Weights(known).exact()
    values = np.array(exact, object)
    values[unsure] = np.array(rest.exact(), object)
    return Weights(values)
