"""Writes the forged archives that test the limits of format 2's pages: python3 forge.py FOLDER

Each is one sample of two records, NNNN and NNNN, with one page replaced.
"""

import sys
from pathlib import Path

from adaptive import Adaptive
from container import LAYOUT, NAMES, OTHER, SAMPLES
from descriptions import Descriptions
from fields import checksum
from run_script import COPIED, JUMP, PASS

FILE = b">a\nNNNN\n>b\nNNNN\n"
N = ord("N")


class Encoder(Adaptive):
    """Writes the bits that it is told to, by having the decoder's own models read them."""

    def __init__(self) -> None:
        super().__init__(b"")
        self.wanted: list[int] = []
        self.column = bytearray()

    def bit_at(self, p: int) -> int:
        middle, b = self.low + (self.high - self.low) * p // 65536, self.wanted.pop(0)
        self.low, self.high = (self.low, middle) if b else (middle + 1, self.high)
        while self.low >> 24 == self.high >> 24:
            self.column.append(self.low >> 24)
            self.low, self.high = self.low % 2**24 * 256, self.high % 2**24 * 256 + 255
        return b

    def want(self, value: int, n: int) -> None:
        self.wanted += [value >> i & 1 for i in reversed(range(n))]

    def put_bit(self, b: int, *model: object) -> "Encoder":
        self.want(b, 1)
        self.bit(*model)
        return self

    def put_bits(self, value: int, n: int, *model: object) -> "Encoder":
        self.want(value, n)
        self.bits(n, *model)
        return self

    def put_whole(self, value: int, *model: object) -> "Encoder":
        w = (value + 1).bit_length() - 1
        self.want(w, 6)
        self.want(value + 1, w)
        self.whole(*model)
        return self

    def finish(self) -> bytes:
        return bytes(self.column) + self.low.to_bytes(4, "big")


def varints(*values: int) -> bytes:
    return b"".join(bytes([v]) if v < 128 else bytes([128 + v % 128]) + varints(v >> 7) for v in values)


def sealed(body: bytes, offset: int) -> bytes:
    return body + checksum(body, offset).to_bytes(8, "little")[:4]


def archive(replaced: dict[int, list[bytes]], version: int = 2) -> bytes:
    pages = {
        SAMPLES: ([16, 2, 8, 1], [b"\1", b"\1x\0\0", checksum(FILE).to_bytes(8, "little"),
                                  b"\x08", b"", b"\2", b"", b"\x08", b""]),
        LAYOUT: ([16, 2, 8, 0], [b"\1\1", b"\4\4", b"", b"\0\0", b"", b">a\n\0>b\n\0", b"\1\n\1\n"]),
        NAMES: ([2], [b"a", b"b", b""]),
        OTHER: ([8, 8], [b"\0", b"", b"\7", b"", b"N"]),
    }
    data, trailer = sealed(b"\x89SLP\r\n\x1a\n" + version.to_bytes(4, "little") + bytes(8), 0), b"\7sampled\0\0"
    for table, (extents, columns) in pages.items():
        page = sealed(b"".join(varints(len(c), 0) + c for c in replaced.get(table, columns)), len(data))
        trailer += varints(table, len(page), 1, 0, len(data), len(page), *extents)
        data += page
    trailer = sealed(trailer, len(data))
    return data + trailer + len(trailer).to_bytes(4, "little") + b"SLP\x89"


def script(count: int, code: Encoder, *sources: int) -> bytes:
    return archive({OTHER: [b"\0", b"", b"\7", b"", b"N", varints(0, count, *sources), code.finish()]})


def by_column(count: int, code: Encoder, first: int = 0, listed: bool = False) -> bytes:
    listing = [b"\0", b"", b"\7", b"", b"N"] if listed else [b""] * 5
    return archive({OTHER: listing + [varints(1, count, first), code.finish()]})


def modelled(rows: int, bound: int, form: int, code: Encoder, descriptions: bytes = b"", version: int = 2) -> bytes:
    return archive({LAYOUT: [b"", varints(rows, bound, form), code.finish(), b"", descriptions]}, version)


def idle_edits(action: int, count: int) -> Encoder:
    """Edits that copy nothing."""
    code = Encoder()
    for index in range(count):
        code.put_bits(action, 3, "A", action if index else COPIED).put_whole(0, "V", action)
        if action == JUMP:
            code.put_whole(0, "S").put_whole(0, "I").put_bit(0, "R")
        code.put_bit(0, "C", action)
    return code


def first_run(end: int) -> Encoder:
    """A first run by column that begins at column 0."""
    return Encoder().put_bits(N, 8, "M").put_bit(0, "Z").put_bit(1, "E", "near").put_whole(end - 1, "E", "distance")


def first_shape(code: Encoder) -> Encoder:
    """Of a row that starts a record of four residues."""
    code.put_bit(0, "same_count", 0).put_bits(3, 6, "sizes", 0)
    code.put_bit(0, "digits", 0, 0, 1).put_bit(0, "digits", 1, 0, 1)
    code.put_bit(0, "same_form").put_bits(1, 3, "kinds", 0).put_whole(0, "widths")
    return code.put_bits(1, 4, "line_end_sizes").put_bits(0x0A, 8, "line_end_bytes")


def two_bare_heads() -> Encoder:
    """Two rows whose heads are `>`."""
    code = first_shape(Encoder()).put_bit(0, "repeats", 0, 0, 1).put_bits(7, 3, "edits", 0, 0)
    code.put_whole(0, "values", 0, 7).put_whole(0, "letter_counts", 0).put_bit(0, "same_end", 0)
    code.put_bits(ord(">"), 8, "ends").put_bit(1, "repeats", 1, 0, 0)
    code.put_bit(1, "same_count", 0).put_bit(1, "same_form")
    return code.put_bit(1, "repeats", 0, 0, 1).put_bit(1, "repeats", 1, 1, 1)


def idle_marks() -> bytes:
    """Descriptions for those heads, of the right size, with many marks that stand for nothing."""
    code = Encoder()
    model = Descriptions(code)
    for _ in range(2):
        model.start_row(b">")
        for c in b"\n\n" + b"\x17" * 500 + b"\0":
            is_tried, is_expected = model.matched >= 6, model.match and model.seen[model.match] == c
            code.wanted = [int(bool(is_expected))] if is_tried else []
            code.want(c, 8)
            model.byte()
    return code.finish()


def endless_head() -> Encoder:
    """Each field is the word 1 and a dot."""
    code = first_shape(Encoder())
    for i in range(2100):
        p = min(i, 15)
        code.put_bit(0, "repeats", p, 0, int(i == 0)).put_bits(0, 3, "edits", p, 0)
        code.put_bit(0, "same_end", p).put_bits(ord("."), 8, "ends")
    return code


def forgeries() -> dict[str, bytes]:
    step_back = first_run(1).put_bit(1, "L").put_bit(1, "B", "near").put_whole(2, "B", "distance")
    return {
        "column-count": by_column(65537, first_run(8)),
        "column-overflow": by_column(1, first_run(2**24 + 8)),
        "column-record-overflow": by_column(2, step_back.put_whole(2**64 - 2, "N"), first=4),
        "column-source": by_column(1, first_run(8), listed=True),
        "script-count": script(16385, Encoder()),
        "script-edits": script(1, idle_edits(PASS, 4)),
        "script-jumps": script(16384, idle_edits(JUMP, 1025)),
        "script-source": script(1, Encoder(), 1),
        "layout-rows": modelled(16385, 0, 0, Encoder()),
        "layout-text": modelled(2, 2**21 + 1, 0, two_bare_heads()),
        "layout-in-version-1": modelled(2, 6, 0, two_bare_heads(), b"\n\n\0" * 2, version=1),
        "endless-head": modelled(2, 6, 0, endless_head()),
        "idle-marks": modelled(2, 6, 1, two_bare_heads(), idle_marks()),
    }


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: forge.py FOLDER")
    try:
        for name, forged in forgeries().items():
            Path(sys.argv[1], f"{name}.slp").write_bytes(forged)
    except OSError as error:
        sys.exit(f"forge.py: {error}")
