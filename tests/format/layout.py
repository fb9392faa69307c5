"""The rows of the layout: headers, lines and line ends."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from container import Table
from fields import Reader, check, numbers
from modelled_layout import StoredRow, modelled_rows

RECORD, PLAIN, PROTEIN = 1, 2, 4  # The bits of a row's kind.


class Row(NamedTuple):
    kind: int
    symbols: int  # The page's `count`.
    width: int
    line_end: bytes
    text: bytes

    def line_starts(self) -> range:
        return range(0, self.symbols, self.width or self.symbols or 1)

    def size(self) -> int:
        return len(self.text) + self.symbols + len(self.line_starts()) * len(self.line_end)

    def render(self, residues: Reader, byte_text: Reader) -> bytes:
        symbols = (byte_text if self.kind & (PLAIN | PROTEIN) else residues).take(self.symbols)
        starts = self.line_starts()
        return self.text + b"".join(symbols[at:at + starts.step] + self.line_end for at in starts)


def listed_rows(columns: list[bytes]) -> Iterator[StoredRow]:
    marked, line_ends = Reader(columns[5]), Reader(columns[6])
    for kind, count, width in zip(columns[0], numbers(columns, 1), numbers(columns, 3), strict=True):
        yield StoredRow(kind, count, width, line_ends.string(), b"", lambda: marked.integer(1))
    check(not marked.more() and not line_ends.more(), "a layout page is used up")


def unmark(row: StoredRow, earlier: bytes) -> bytes:
    text = b""
    while mark := row.next_marked():
        if mark == 1:
            text += bytes([row.next_marked()])
        elif mark == 2:
            text += b"%d" % row.symbols
        elif 0x10 <= mark <= 0x17:
            for digits in re.findall(rb"[0-9]+", earlier)[mark - 0x10:][:1]:
                text += (b"%d" % (int(digits) + 1)).zfill(len(digits))
        else:
            text += bytes([mark])
    return text


def name_in(text: bytes) -> bytes:
    check(text.startswith(b">"), "a record starts with >")
    return (re.split(rb"[\r\n]", text[1:])[0].split() or [b""])[0]


def extents_of(rows: list[Row]) -> list[int]:
    """The bytes, records, residues and symbols of the byte text in some rows."""
    in_bytes = sum(row.symbols for row in rows if row.kind & (PLAIN | PROTEIN))
    return [sum(row.size() for row in rows), sum(row.kind & RECORD for row in rows),
            sum(row.symbols for row in rows) - in_bytes, in_bytes]


def read_layout(pages: Table) -> list[Row]:
    rows: list[Row] = []
    for _, extents, columns in pages:
        earlier, before = b"", len(rows)
        for stored in listed_rows(columns) if columns[0] else modelled_rows(columns):
            description = unmark(stored, earlier)
            row = Row(stored.kind, stored.symbols, stored.width, stored.line_end, stored.head + description)
            check(row.kind in (0, RECORD, PLAIN, PROTEIN, PROTEIN | RECORD), "a row's kind is known")
            check(row.size() and (row.kind != PLAIN or row.size() == row.symbols), "a row has the bytes of its kind")
            if row.kind & RECORD:
                check(name_in(stored.head or row.text) == name_in(row.text), "a head has the whole name")
                earlier = description
            rows.append(row)
        check(extents == extents_of(rows[before:]), "a layout page matches its extents")
    return rows


def record_starts(rows: list[Row]) -> list[int]:
    """Where each record starts among the layout's residues."""
    starts, position = [], 0
    for row in rows:
        if row.kind & RECORD:
            starts.append(position)
        if not row.kind & (PLAIN | PROTEIN):
            position += row.symbols
    return starts
