"""The integers, strings and plain bits that pages are made of."""

import ctypes
import io

xxh3 = ctypes.CDLL("libxxhash.so.0").XXH3_64bits_withSeed
xxh3.argtypes, xxh3.restype = [ctypes.c_char_p, ctypes.c_size_t, ctypes.c_uint64], ctypes.c_uint64


def check(holds: object, claim: str) -> None:
    if not holds:
        raise ValueError(f"expected that {claim}")


def checksum(data: bytes, seed: int = 0) -> int:
    return int(xxh3(data, len(data), seed))


class Reader(io.BytesIO):
    def more(self) -> bool:
        return self.tell() < len(self.getbuffer())

    def take(self, size: int) -> bytes:
        data = self.read(size)
        check(len(data) == size, "a field is whole")
        return data

    def integer(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def varint(self, later: "Reader | None" = None) -> int:
        byte = self.integer(1)
        return byte if byte < 128 else byte - 128 + ((later or self).varint() << 7)

    def string(self) -> bytes:
        return self.take(self.varint())


class Bits:
    def __init__(self, data: bytes) -> None:
        self.data, self.position = data, 0

    def take(self, count: int) -> int:
        start, self.position = self.position, self.position + count
        check(self.position <= 8 * len(self.data), "plain bits are whole")
        return int.from_bytes(self.data[start // 8:self.position // 8 + 1], "little") >> start % 8 & (1 << count) - 1

    def finish(self) -> None:
        check((self.position + 7) // 8 == len(self.data), "plain bits are used up")


def numbers(columns: list[bytes], index: int) -> list[int]:
    first, later, values = Reader(columns[index]), Reader(columns[index + 1]), []
    while first.more():
        values.append(first.varint(later))
    check(not later.more(), "later bytes of numbers are used up")
    return values
