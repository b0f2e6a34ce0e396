"""The zip archive of an xlsx, xlsb or ods workbook, and the XML in it."""

from __future__ import annotations

import io
import posixpath
import zipfile
from collections.abc import Callable, Iterable
from typing import TypeAlias
from xml.parsers import expat

from evencut.errors import InputError, within

MAX_UNPACKED = 500_000_000  # bytes
Attributes: TypeAlias = dict[str, str]


class Archive:
    """A workbook's parts, whose names may be in upper or lower case."""

    def __init__(self, data: bytes, label: str) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in self._zip.infolist()) > MAX_UNPACKED:
            cause = f"a workbook may unpack to at most {MAX_UNPACKED // 10**6} MB"
            raise within(label, InputError(cause, "save the table as CSV"))
        self._parts = {p.filename.lower().replace("\\", "/"): p for p in self._zip.infolist()}

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._parts

    def read(self, part: str) -> bytes:
        """A part's bytes; none if it is missing."""
        if part not in self:
            return b""
        found = self._parts[part.lower()]
        with self._zip.open(found) as stream:
            return stream.read(found.file_size)  # without a size, a false one would not bound it

    def walk(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Call these for each piece of a part's XML. Tags keep their prefixes."""
        if part not in self:
            return
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = text
        with self._zip.open(self._parts[part.lower()]) as stream:
            while block := stream.read(1 << 22):
                parser.Parse(block)
        parser.Parse(b"", True)

    def elements(self, part: str, *tags: str) -> list[tuple[str, Attributes]]:
        """A part's elements with these tags, less their prefixes."""
        found = []

        def start(tag: str, attributes: Attributes) -> None:
            if (name := tag.rpartition(":")[2]) in tags:
                found.append((name, attributes))

        self.walk(part, start)
        return found

    def main_part(self) -> str:
        """The part that lists an xlsx or xlsb workbook's sheets."""
        usual = ["xl/workbook.xml", "xl/workbook.bin"]
        named = [part for _, kind, part in self._links("") if kind == "officeDocument"]
        return next((part for part in usual + named if part in self), "")

    def styles_part(self, book: str) -> str:
        """The part with a workbook's styles."""
        named = (part for _, kind, part in self._links(book) if kind == "styles")
        return next(named, "xl/styles" + posixpath.splitext(book)[1])

    def sheet_parts(self, book: str, keys: Iterable[str]) -> list[str]:
        """The parts to which a workbook's sheets refer by these keys."""
        targets = {key: part for key, _, part in self._links(book)}
        parts = [targets.get(key, "") for key in keys]
        present = [part.lower() for part in parts if part in self]
        if len(set(present)) < len(present):  # each reading would be outside the limit on size
            raise ValueError("two sheets share their cells")
        return parts

    def _links(self, source: str) -> list[tuple[str, str, str]]:
        """The key, kind and part of everything that a part refers to."""
        folder, name = posixpath.split(source)
        links = self.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        return [
            (link["Id"], posixpath.basename(link.get("Type", "")), self._find(folder, link))
            for _, link in links
        ]

    def _find(self, folder: str, link: Attributes) -> str:
        part = posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/")
        return part if part in self else link["Target"]  # some writers start from the top
