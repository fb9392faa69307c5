"""The shapes and heads of a modelled layout page."""

import re
import string
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from adaptive import Adaptive
from descriptions import Descriptions, spread
from fields import Reader, check

LETTERS = (string.digits + string.ascii_uppercase + string.ascii_lowercase).encode()
NEWLINE = 0x0A


class StoredRow(NamedTuple):
    kind: int
    symbols: int  # The page's `count`.
    width: int
    line_end: bytes
    head: bytes
    next_marked: Callable[[], int]  # Gives the rest of the text, with its marks, a byte at a time.


def shapes(code: Adaptive) -> Iterator[tuple[int, int, int, bytes]]:
    """Yields each row's kind, count, width and line end."""
    kind = count = width = same = 0
    line_end, slots = b"", [1] * 65536
    while True:
        same = code.bit("same_count", same)
        if not same:
            n = code.bits(6, "sizes", count.bit_length())
            top = min(n, 1)
            for below in reversed(range(n - 1)):
                guide = 1 + (count >> below) % 2 if count >> below + 1 == top else 0
                s = spread(2 * top + 1 << below) >> 48
                b = code.bit("digits", min(n - 2 - below, 11), guide, slots[s])
                h = 2 * slots[s] + b
                slots[s], top = h if h < 16 else 8 + h % 8, 2 * top + b
            count = top
        if not code.bit("same_form"):
            kind, width = code.bits(3, "kinds", kind), code.whole("widths")
            line_end = bytes(code.bits(8, "line_end_bytes") for _ in range(code.bits(4, "line_end_sizes")))
        yield kind, count, width, line_end


@dataclass
class Field:
    word: bytes = b""
    end: int = NEWLINE
    repeated: int = 0
    edit: int = 0


class Heads:
    def __init__(self, code: Adaptive, spelled: Reader | None) -> None:
        """Without `spelled`, the letters are in the code."""
        self.code, self.spelled = code, spelled
        self.fields: dict[int, Field] = defaultdict(Field)
        self.known: dict[int, list[bytes]] = defaultdict(list)

    def letters(self, p: int, kept: int) -> bytes:
        n = self.code.whole("letter_counts", p)
        if self.spelled is not None:
            return self.spelled.take(n)
        contexts = [(256 * p + 16 * min(kept + n, 15) + min(j, 15)) % 509 for j in range(kept, kept + n)]
        return bytes(LETTERS[self.code.bits(6, "letters", context)] for context in contexts)

    def edited(self, i: int, count: int) -> bytes:
        p, old, edit = min(i, 15), self.fields[i].word, self.fields[i].edit
        v = 0 if edit in (0, 3) else self.code.whole("values", p, edit)
        if edit == 5:
            return self.known[p][v]
        if edit == 6:
            check(v < i, "an edit names an earlier field")
            return self.fields[i - 1 - v].word
        if edit == 7:
            check(v <= len(old), "an edit keeps letters that are there")
            self.known[p].append(old[:v] + self.letters(p, v))
            return self.known[p][-1]
        digits = b"".join(re.findall(rb"(?:[1-9][0-9]*|0)\Z", old[-18:]))
        number = int(digits or b"0")
        number = (number + 1, number + v, number - v, count, v)[edit]
        check(0 <= number < 10**18, "a word's number is in range")
        return old[:len(old) - len(digits)] + b"%d" % number

    def read(self, count: int) -> bytes:
        head, i, repeated = b"", 0, 1
        while True:
            p, field = min(i, 15), self.fields[i]
            repeated = field.repeated = self.code.bit("repeats", p, field.repeated, repeated)
            if not repeated:
                field.edit = self.code.bits(3, "edits", p, field.edit)
                field.word = self.edited(i, count)
                if not self.code.bit("same_end", p):
                    field.end = self.code.bits(8, "ends")
            if field.end == NEWLINE:
                return head + field.word
            head, i = head + field.word + bytes([field.end]), i + 1


def modelled_rows(columns: list[bytes]) -> Iterator[StoredRow]:
    """A row's description must be read before the next row is asked for."""
    sizes, code, spelled, marked = Reader(columns[1]), Adaptive(columns[2]), Reader(columns[3]), Reader(columns[4])
    rows, _, form = sizes.varint(), sizes.varint(), sizes.varint()
    check(form <= 1, "a layout page's form is known")
    heads, descriptions = Heads(code, None if form else spelled), Descriptions(Adaptive(columns[4]))
    for _, (kind, count, width, line_end) in zip(range(rows), shapes(code)):
        head = heads.read(count) if kind % 2 else b""
        if form:
            descriptions.start_row(head)
        yield StoredRow(kind, count, width, line_end, head, descriptions.byte if form else lambda: marked.integer(1))
    check(not spelled.more() and (form or not marked.more()), "a layout page is used up")
