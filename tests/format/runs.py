"""The tables of runs, and the spelling of residues."""

from collections.abc import Iterator

from adaptive import Adaptive
from container import LAYOUT, LOWER, OTHER, URACIL, Page, Table, page_at, total
from fields import Reader, check
from run_script import HIDES, Run, listed_runs, scripted_runs
from runs_by_column import runs_by_column


def page_runs(page: Page, pages: Table, record_starts: list[int]) -> list[Run]:
    if len(page.columns) <= 5:
        return listed_runs(page)
    head, code = Reader(page.columns[5]), Adaptive(page.columns[6])
    way, count, rest = head.integer(1), head.varint(), []
    while head.more():
        rest.append(head.varint())
    if way == 0:
        return scripted_runs(code, count, [page] + [page_at(pages, page.start - back) for back in rest])
    check(way == 1 and len(rest) == 1, "a page of runs is coded in a known way")
    return runs_by_column(code, count, page.start + rest[0], record_starts)


def table_runs(tables: list[Table], table: int, record_starts: list[int]) -> Iterator[Run]:
    check(total(tables[table]) <= total(tables[LAYOUT], 2), "runs end within the residues")
    for page in tables[table]:
        end, covered = page.start, 0
        for run in page_runs(page, tables[table], record_starts):
            check(end <= run.begin < run.end, "runs are in order")
            check(0x21 <= run.mark % HIDES <= 0x7E if table == OTHER else run.mark == 0, "a mark suits its table")
            end, covered = run.end, covered + (0 if run.mark & HIDES else run.end - run.begin)
            yield run
        check(page.extents == [end - page.start, covered], "a page of runs matches its extents")


def spell(tables: list[Table], bases: bytes, record_starts: list[int]) -> bytes:
    source, residues = Reader(bases), bytearray()
    check(len(bases) == total(tables[LAYOUT], 2) - total(tables[OTHER], 1), "the base text has its length")
    for begin, end, mark in table_runs(tables, OTHER, record_starts):
        residues += source.take(begin - len(residues)) + bytes([mark % HIDES]) * (end - begin)
        if mark & HIDES:
            source.take(end - begin)
    residues += source.read()
    for begin, end, _ in table_runs(tables, URACIL, record_starts):
        residues[begin:end] = residues[begin:end].replace(b"T", b"U")
    for begin, end, _ in table_runs(tables, LOWER, record_starts):
        residues[begin:end] = residues[begin:end].lower()
    return bytes(residues)
