"""A decoder that follows docs/format.md and shares nothing with slpack. Usage: decoder.py ARCHIVE FOLDER"""

import ctypes
import re
import sys
from pathlib import Path

XXHASH, ZSTD = ctypes.CDLL("libxxhash.so.0"), ctypes.CDLL("libzstd.so.1")
XXHASH.XXH3_64bits_withSeed.restype = ctypes.c_uint64
EXTENTS = [4, 4, 1, 2, 2, 2, 3, 1, 1, 3, 1, 1, 3, 3, 1]


def xxh3(data, seed=0):
    return XXHASH.XXH3_64bits_withSeed(bytes(data), ctypes.c_size_t(len(data)), ctypes.c_uint64(seed))


class Reader:
    def __init__(self, data):
        self.data, self.at = data, 0

    def more(self):
        return self.at < len(self.data)

    def take(self, count):
        self.at += count
        assert self.at <= len(self.data)
        return self.data[self.at - count : self.at]

    def fixed(self, count):
        return int.from_bytes(self.take(count), "little")

    def varint(self):
        byte = self.fixed(1)
        return byte if byte < 128 else byte - 128 + (self.varint() << 7)

    def string(self):
        return self.take(self.varint())

    def bits(self, count):
        """For a reader that is used for nothing else: `at` then counts bits."""
        value = int.from_bytes(self.data[self.at // 8 : self.at // 8 + 9], "little") >> self.at % 8
        self.at += count
        return value % (1 << count)


def numbers(columns, first):
    later = Reader(columns[first + 1])
    return [byte if byte < 128 else byte - 128 + (later.varint() << 7) for byte in columns[first]]


class Archive:
    def __init__(self, data):
        self.data = data
        header = Reader(data)
        assert header.take(8) == b"\x89SLP\r\n\x1a\n" and header.fixed(4) == 1
        end = header.fixed(8) or len(data)
        assert header.fixed(4) == xxh3(data[:20]) % 2**32 and data[end - 4 : end] == b"SLP\x89"
        size = Reader(data[end - 8 :]).fixed(4)
        trailer = self.body(end - 8 - size, size)
        trailer.string()
        for _ in range(2 * trailer.varint()):
            trailer.string()
        trailer.varint()
        self.tables = [[] for _ in EXTENTS]
        while trailer.more():
            table, _ = trailer.varint(), trailer.varint()
            self.tables[table] = list(self.pages(trailer, table))

    def body(self, offset, size):
        page = Reader(self.data[offset : offset + size])
        body = page.take(size - 4)
        assert page.fixed(4) == xxh3(body, offset) % 2**32
        return Reader(body)

    def pages(self, entries, table):
        """Yields the extents and the columns of each page of rows."""
        end = 0
        for _ in range(entries.varint()):
            level, gap, size, *extents = (entries.varint() for _ in range(3 + EXTENTS[table]))
            body = self.body(end + gap, size)
            end += gap + size
            yield from self.pages(body, table) if level else [(extents, list(columns_of(body)))]


def columns_of(body):
    while body.more():
        size, saved = body.varint(), body.varint()
        stored, unpacked = body.take(size - saved), ctypes.create_string_buffer(size)
        assert not saved or ZSTD.ZSTD_decompress(unpacked, ctypes.c_size_t(size), stored, ctypes.c_size_t(len(stored))) == size
        yield unpacked.raw if saved else stored


def model_at(pages, position):
    """For each context and slot: the symbol, its frequency and its start."""
    for extents, columns in pages:
        position -= extents[0]
        if position < 0:
            break
    symbols, frequencies, model = Reader(columns[0]), Reader(columns[1]), []
    while symbols.more():
        symbol, slots = -1, []
        while step := symbols.varint():
            symbol, frequency = symbol + step, frequencies.varint()
            slots += [(symbol, frequency, len(slots))] * frequency
        model.append(slots)
    return model


class Ans:
    def __init__(self, model, stream, plain=b""):
        self.model, self.stream, self.plain = model, Reader(stream), Reader(plain)
        self.x = self.stream.fixed(4)

    def symbol(self, context):
        symbol, frequency, start = self.model[context][self.x % 2048]
        self.x = frequency * (self.x // 2048) + self.x % 2048 - start
        if self.x < 65536:
            self.x = self.x * 65536 + self.stream.fixed(2)
        return symbol

    def number(self, context):
        s = self.symbol(context)
        return s if s < 32 else ((4 + s % 4) << s // 4 - 5) + self.plain.bits(s // 4 - 5)


def derived(pages):
    stack, rules = [], []
    for extents, columns in pages:
        flags, letters, nodes = columns[0][0], [bytes([letter]) for letter in columns[0][1:]], Reader(columns[1])
        for _ in range(extents[2]):
            if not nodes.bits(1):
                label = nodes.bits((len(letters) + len(rules) - 1).bit_length())
                stack.append(letters[label] if label < len(letters) else rules[label - len(letters)])
                continue
            nodes.bits(flags // 2)
            if nodes.bits(flags % 2):
                w = nodes.bits(6)
                rules.append(stack.pop() * (2**w + nodes.bits(w)))
            else:
                rules.append(stack.pop(-2) + stack.pop())
            stack.append(rules[-1])
    return b"".join(stack)


def literal_bases(archive):
    bases = bytearray()
    for extents, columns in archive.tables[8]:
        packed = bytearray(columns[0])
        if not packed:
            ans, before = Ans(model_at(archive.tables[14], len(bases)), columns[1]), 0
            while 4 * len(packed) < extents[0]:
                low = ans.symbol(before)
                packed.append(before := low + 16 * ans.symbol(before // 16 + 16 * low))
        bases += bytes(b"ACGT"[packed[i // 4] >> 2 * (i % 4) & 3] for i in range(extents[0]))
    return bases


def text_of(rule_pages, factor_pages, models, literals):
    text = bytearray(derived(rule_pages))
    ruled, literals = len(text), Reader(literals)
    for _, columns in factor_pages:
        ans, c, recent = Ans(model_at(models, len(text) - ruled), columns[1], columns[2]), 0, []
        for _ in range(Reader(columns[0]).varint()):
            count = ans.number(c)
            text += literals.take(count)
            t, kind = len(text), ans.symbol(4 + sum(least <= count for least in (1, 2, 12, 48)))
            if kind == 67:
                continue
            if kind < 32:
                d, k = recent.pop(kind), 2 if kind else 0
            elif kind < 64:
                v = ans.number(9 if kind == 32 else 10)
                d, k = recent.pop(kind - 32) + (v // 2 + 1) * (1 if v % 2 else -1), 1 if kind == 32 else 2
            elif kind == 64:
                d, k = recent.pop(0) - count, 1
            else:
                v, k = ans.number(11), 3
            length = ans.number(12 + 4 * k + c) + 1
            if kind > 64:
                d = -v - length if kind == 65 else v - 2 * t
            p = t + d
            text += text[p : p + length] if p >= 0 else text[-p - length : -p][::-1].translate(bytes.maketrans(b"ACGT", b"TGCA"))
            c, recent = sum(least <= length for least in (16, 64, 512)), [d, *recent][:32]
        assert ans.x == 65536 and not ans.stream.more()
    return text


def runs(pages):
    end = 0
    for _, columns in pages:
        for row, (gap, length) in enumerate(zip(numbers(columns, 0), numbers(columns, 2))):
            start, end = end + gap, end + gap + length + 1
            yield start, end, columns[4][row : row + 1]


def residues_of(archive):
    tables, residues = archive.tables, bytearray()
    bases = Reader(text_of(tables[12], tables[6], tables[7], literal_bases(archive)))
    for start, end, letter in runs(tables[5]):
        residues += bases.take(start - len(residues)) + letter * (end - start)
    residues += bases.data[bases.at :]
    for start, end, _ in runs(tables[4]):
        residues[start:end] = residues[start:end].replace(b"T", b"U")
    for start, end, _ in runs(tables[3]):
        residues[start:end] = residues[start:end].lower()
    return residues


def unmarked(marked, count, last_header):
    text = b""
    while mark := marked.fixed(1):
        if mark == 1:
            text += marked.take(1)
        elif mark == 2:
            text += b"%d" % count
        elif 0x10 <= mark <= 0x17:
            digits = re.findall(rb"\d+", last_header)[mark - 0x10]
            text += b"%0*d" % (len(digits), int(digits) + 1)
        else:
            text += bytes([mark])
    return text


def laid_out(archive):
    tables, out = archive.tables, bytearray()
    residues = Reader(residues_of(archive))
    plain = Reader(text_of(tables[13], tables[9], tables[10], b"".join(columns[0] for _, columns in tables[11])))
    for _, columns in tables[1]:
        texts, ends, last_header = Reader(columns[5]), Reader(columns[6]), b""
        for kind, count, width in zip(columns[0], numbers(columns, 1), numbers(columns, 3)):
            text, end = unmarked(texts, count, last_header), ends.string()
            last_header = text if kind == 1 else last_header
            out += plain.take(count) if kind == 2 else text
            while kind != 2 and count:
                line = residues.take(min(count, width or count))
                out += line + end
                count -= len(line)
    return out


def samples(archive):
    everything = Reader(laid_out(archive))
    for _, columns in archive.tables[0]:
        names, checksums = Reader(columns[1]), Reader(columns[2])
        for kind, others, residues in zip(columns[0], numbers(columns, 3), numbers(columns, 7)):
            name, cut, suffix = names.string(), names.varint(), names.string()
            content = everything.take(others + residues)
            assert kind == 2 or checksums.fixed(8) == xxh3(content)
            yield name[: len(name) - cut] + suffix, content


if __name__ == "__main__":
    for file_name, content in samples(Archive(Path(sys.argv[1]).read_bytes())):
        (Path(sys.argv[2]) / Path(file_name.decode()).name).write_bytes(content)
