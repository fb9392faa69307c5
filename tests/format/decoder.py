"""A decoder for archives of version 1 and 2, written from docs/format.md alone: python3 decoder.py ARCHIVE FOLDER

It shares nothing with slpack, so it tests the page as well as the archives. It holds everything in memory and does
not enforce the page's limits: it is for small test archives.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

from container import LAYOUT, NAMES, SAMPLES, Table, read_tables, total
from fields import Reader, check, checksum, numbers
from layout import PLAIN, PROTEIN, RECORD, Row, extents_of, name_in, read_layout, record_starts
from runs import spell
from texts import read_text

UNCHECKED = 2  # A kind of sample.
ROW_KINDS = [PLAIN, 0, PLAIN, PROTEIN]  # For each kind of sample, that of its rows that start no record.


def check_names(pages: Table, names: list[bytes]) -> None:
    check(total(pages) == len(names), "the name index has every record")
    for start, (count,), (least, greatest, bloom, *more) in pages:
        dropped = Reader(more[0]).varint() if more else 0
        for name in names[start:start + count]:
            check((len(least), least) <= (len(name), name) <= (len(greatest), greatest), "a name is in its range")
            h = checksum(name[:max(len(name) - dropped, 0)])
            bits = [(h + i * (h >> 32)) % 2**32 * 8 * len(bloom) >> 32 for i in range(7)]
            check(not bloom or all(bloom[b // 8] >> b % 8 & 1 for b in bits), "a name is in its Bloom filter")


def cut_samples(pages: Table, layout: list[Row]) -> Iterator[tuple[bytes, int | None, list[Row]]]:
    """Yields each sample's file name, checksum and rows."""
    rows = iter(layout)
    for _, extents, columns in pages:
        names, sums, fields = Reader(columns[1]), Reader(columns[2]), [numbers(columns, index) for index in (3, 5, 7)]
        check(extents == [sum(fields[0] + fields[2]), sum(fields[1]), sum(fields[2]), len(columns[0])],
              "a page of samples matches its extents")
        for kind, rest, records, residues in zip(columns[0], *fields, strict=True):
            name, cut, suffix = names.string(), names.varint(), names.string()
            own, size = [], 0
            while size < rest + residues and (row := next(rows, None)):
                check(row.kind & ~RECORD == ROW_KINDS[kind], "a sample has rows of its kind")
                own.append(row)
                size += row.size()
            check(extents_of(own)[:2] == [rest + residues, records], "a sample matches its layout rows")
            check(sum(row.symbols for row in own if row.kind != PLAIN) == residues, "a sample has its residues")
            yield name[:len(name) - cut] + suffix, None if kind == UNCHECKED else sums.integer(8), own
        check(not names.more() and not sums.more(), "a page of samples is used up")
    check(next(rows, None) is None, "the samples use up the layout")


def restore(archive: Path, folder: Path) -> None:
    tables, depth_bound = read_tables(archive.read_bytes())
    layout = read_layout(tables[LAYOUT])
    check_names(tables[NAMES], [name_in(row.text) for row in layout if row.kind & RECORD])
    residues = Reader(spell(tables, read_text(tables, depth_bound, bases=True), record_starts(layout)))
    byte_text = Reader(read_text(tables, depth_bound, bases=False))
    for name, expected, rows in cut_samples(tables[SAMPLES], layout):
        data = b"".join(row.render(residues, byte_text) for row in rows)
        check(expected in (None, checksum(data)), f"{name!r} has its checksum")
        check(b"/" not in name and name not in (b"", b".", b".."), "a file name is one path component")
        with open(bytes(folder) + b"/" + name, "xb") as file:
            file.write(data)
    check(not residues.more() and not byte_text.more(), "the layout uses up both texts")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("usage: decoder.py ARCHIVE FOLDER")
    try:
        restore(Path(sys.argv[1]), Path(sys.argv[2]))
    except (ValueError, IndexError, OSError) as error:
        sys.exit(f"{sys.argv[1]}: {error}")
