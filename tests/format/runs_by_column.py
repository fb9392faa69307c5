"""Runs that are predicted from those in the same columns of earlier records."""

from bisect import bisect_right
from collections import defaultdict

from adaptive import Adaptive
from run_script import Run


class Columns:
    """The lists of both B and E. An entry is a value and a count."""

    def __init__(self, code: Adaptive) -> None:
        self.code, self.h = code, 0
        self.lists: dict[tuple[str, int], list[list[int]]] = defaultdict(lambda: [[0, 0] for _ in range(4)])

    def known(self, table: str, c: int) -> int | None:
        entries, h = self.lists[table, c % 8192] + [[0, 0]], self.h
        self.h = (2 * h + 1) % 4
        for r, (value, count) in enumerate(entries):
            if count == 0:
                break
            if self.code.bit(table, "hit", r, count.bit_length(), entries[r + 1][1].bit_length(), h):
                self.h -= r == 0
                return value
        return None

    def learn(self, table: str, c: int, v: int) -> None:
        entries = self.lists[table, c % 8192]
        r = next((r for r, (value, count) in enumerate(entries) if count == 0 or value == v), 3)
        entries[r] = [v, entries[r][1] + 1 if entries[r][0] == v else 1]
        if entries[r][1] > 31:
            for entry in entries:
                entry[1] = (entry[1] + 1) // 2
        while r > 0 and entries[r][1] >= entries[r - 1][1]:
            entries[r - 1], entries[r] = entries[r], entries[r - 1]
            r -= 1

    def column(self, table: str, least: int) -> int:
        if self.code.bit(table, "near"):
            return least + self.code.whole(table, "distance")
        c, v = 0, 1
        for i in reversed(range(15)):
            b = 1 if c + (1 << i) <= least else self.code.bit(table, "tree", v)
            c, v = c + (b << i), 2 * v + b
        return c


def runs_by_column(code: Adaptive, count: int, first: int, record_starts: list[int]) -> list[Run]:
    """The first run begins at residue `first`."""
    columns, record = Columns(code), bisect_right(record_starts, first) - 1
    begin, end = first - record_starts[record], 0
    runs: list[Run] = []
    for _ in range(count):
        if runs:
            if (v := columns.known("B", end)) is None:
                later = 1 if end == 0 else code.bit("L")
                v = 2 * columns.column("B", 0 if later else end) + later
            columns.learn("B", end, v)
            begin = v // 2
            if v % 2:
                record += code.whole("N") + 1
        if (v := columns.known("E", begin)) is None:
            v = code.bits(8, "M")
            if not code.bit("Z"):
                v += 256 * columns.column("E", begin + 1)
        columns.learn("E", begin, v)
        start, end = record_starts[record], v // 256
        runs.append(Run(start + begin, start + end if end else record_starts[record + 1], v % 256))
    return runs
