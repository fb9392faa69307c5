"""A decoder for version 1 archives, written from docs/format.md alone: python3 decoder.py ARCHIVE FOLDER

It shares nothing with slpack, so it tests the page as well as the archives. It holds everything in memory and does
not enforce the page's limits: it is for small test archives.
"""

import ctypes
import io
import re
import sys
from collections import namedtuple
from pathlib import Path

SAMPLES, LAYOUT, NAMES, LOWER, URACIL, OTHER, BASE_FACTORS, BYTE_FACTORS = 0, 1, 2, 3, 4, 5, 6, 9
BASE_RULES, BYTE_RULES, LITERAL_MODELS = 12, 13, 14
EXTENT_COUNTS = [4, 4, 1, 2, 2, 2, 3, 1, 1, 3, 1, 1, 3, 3, 1]
FASTA, UNCHECKED = 1, 2  # kinds of sample
RECORD, PLAIN = 1, 2  # kinds of layout row
COMPLEMENT = bytes.maketrans(b"ACGT", b"TGCA")

# `start` is the first extent's running total before the page.
Page = namedtuple("Page", "start extents columns")

xxh3 = ctypes.CDLL("libxxhash.so.0").XXH3_64bits_withSeed
xxh3.argtypes, xxh3.restype = [ctypes.c_char_p, ctypes.c_size_t, ctypes.c_uint64], ctypes.c_uint64
unzstd = ctypes.CDLL("libzstd.so.1").ZSTD_decompress
unzstd.argtypes, unzstd.restype = [ctypes.c_char_p, ctypes.c_size_t] * 2, ctypes.c_size_t


def check(holds, claim):
    if not holds:
        raise ValueError(f"expected that {claim}")


def checksum(data, seed=0):
    return xxh3(data, len(data), seed)


class Reader(io.BytesIO):
    def more(self):
        return self.tell() < len(self.getbuffer())

    def take(self, size):
        data = self.read(size)
        check(len(data) == size, "a field is whole")
        return data

    def integer(self, size):
        return int.from_bytes(self.take(size), "little")

    def varint(self, later=None):
        byte = self.integer(1)
        return byte if byte < 128 else byte - 128 + ((later or self).varint() << 7)

    def string(self):
        return self.take(self.varint())


class Bits:
    def __init__(self, data):
        self.data, self.position = data, 0

    def take(self, count):
        start, self.position = self.position, self.position + count
        check(self.position <= 8 * len(self.data), "plain bits are whole")
        return int.from_bytes(self.data[start // 8:self.position // 8 + 1], "little") >> start % 8 & (1 << count) - 1

    def finish(self):
        check((self.position + 7) // 8 == len(self.data), "plain bits are used up")


class Rans:
    def __init__(self, model, stream, plain=b""):
        self.model, self.stream, self.bits = model, Reader(stream), Bits(plain)
        self.x = self.stream.integer(4)

    def symbol(self, context):
        slot = self.x % 2048
        check(self.model[context], "a context in use has frequencies")
        symbol, start, frequency = self.model[context][slot]
        self.x = frequency * (self.x // 2048) + slot - start
        if self.x < 65536:
            self.x = self.x * 65536 + self.stream.integer(2)
        return symbol

    def number(self, context):
        s = self.symbol(context)
        if s < 32:
            return s
        n = s // 4 - 5
        return ((4 + s % 4) << n) + self.bits.take(n)

    def finish(self):
        check(self.x == 65536 and not self.stream.more(), "a range-ANS stream ends at 65536, used up")
        self.bits.finish()


def numbers(columns, index):
    first, later, values = Reader(columns[index]), Reader(columns[index + 1]), []
    while first.more():
        values.append(first.varint(later))
    check(not later.more(), "later bytes of numbers are used up")
    return values


def page_body(data, offset, size):
    page = data[offset:offset + size]
    check(page[-4:] == checksum(page[:-4], offset).to_bytes(8, "little")[:4], f"the page at {offset} has its checksum")
    return Reader(page[:-4])


def read_columns(body):
    columns = []
    while body.more():
        size, saved = body.varint(), body.varint()
        column = body.take(size - saved)
        if saved:
            unpacked = ctypes.create_string_buffer(size)
            check(unzstd(unpacked, size, column, len(column)) == size, "a zstd frame gives its column")
            column = unpacked.raw
        columns.append(column)
    return columns


def total(pages, index=0):
    return sum(page.extents[index] for page in pages)


def read_entries(data, body, table, pages, holder, floor=0, levels=range(11)):
    """Adds the pages of rows under an entry list to `pages`, and returns the bytes that all its pages take."""
    end = taken = 0
    for _ in range(body.varint()):
        level, offset, size = body.varint(), end + body.varint(), body.varint()
        extents = [body.varint() for _ in range(EXTENT_COUNTS[table])]
        check(level in levels and floor <= offset <= holder - size, "a directory is a tree")
        page, before = page_body(data, offset, size), len(pages)
        if level:
            taken += read_entries(data, page, table, pages, offset, floor, [level - 1])
            check(extents == [total(pages[before:], index) for index in range(len(extents))], "a directory adds up")
        else:
            pages.append(Page(total(pages), extents, read_columns(page)))
        floor = end = offset + size
        taken, levels = taken + size, [lower for lower in levels if lower <= level]
    return taken


def read_tables(data):
    header = Reader(data)
    check(header.take(8) == b"\x89SLP\r\n\x1a\n" and header.integer(4) == 1, "this is an archive of version 1")
    end = header.integer(8) or len(data)
    check(header.integer(4) == checksum(data[:20]) % 2**32, "the header has its checksum")
    check(data[end - 4:end] == b"SLP\x89", "the archive ends with a footer")
    size = int.from_bytes(data[end - 8:end - 4], "little")
    trailer = page_body(data, end - 8 - size, size)
    trailer.string()
    for _ in range(2 * trailer.varint()):
        trailer.string()
    depth_bound, tables, last = trailer.varint(), [[] for _ in EXTENT_COUNTS], -1
    while trailer.more():
        table, taken = trailer.varint(), trailer.varint()
        check(last < table < len(tables), "tables are known and ascend")
        check(read_entries(data, trailer, table, tables[table], end - 8 - size) == taken, "a table has its size")
        last = table
    return tables, depth_bound


def model_at(pages, position, contexts):
    """For each context, the (symbol, start, frequency) of each slot."""
    serving = [page for page in pages if page.start <= position < page.start + page.extents[0]]
    check(serving, "a model serves each coded page")
    symbols, frequencies = map(Reader, serving[0].columns)
    model = [[] for _ in range(contexts)]
    for slots in model:
        symbol = -1
        while step := symbols.varint():
            symbol, frequency = symbol + step, frequencies.varint()
            slots += [(symbol, len(slots), frequency)] * frequency
        check(len(slots) in (0, 2048) and symbol < 256, "a context's frequencies add up to 2048")
    check(not symbols.more() and not frequencies.more(), "a model is used up")
    return model


def derive(pages):
    """The text of a table of rules. A symbol on the stack is its whole expansion."""
    stack, rules = [], []
    for page in pages:
        (flags, *letters), bits, before = page.columns[0], Bits(page.columns[1]), len(rules)
        for _ in range(page.extents[2]):
            if not bits.take(1):
                label = bits.take((len(letters) + len(rules) - 1).bit_length())
                stack.append(bytes([letters[label]]) if label < len(letters) else rules[label - len(letters)])
                continue
            if flags & 2:
                bits.take(1)
            if flags & 1 and bits.take(1):
                w = bits.take(6)
                check(w, "a run repeats at least twice")
                rules.append(stack.pop() * (2**w + bits.take(w)))
            else:
                right = stack.pop()
                rules.append(stack.pop() + right)
            stack.append(rules[-1])
        bits.finish()
        check(len(rules) - before == page.extents[1], "a page of rules matches its extents")
    text = b"".join(stack)
    check(len(text) == total(pages) and not total(pages[:-1]), "the last page of rules has the whole length")
    return text


def base_literals(page, models):
    packed, size = page.columns[0], (page.extents[0] + 3) // 4
    if not packed:
        rans, packed, byte = Rans(model_at(models, page.start, 256), page.columns[1]), [], 0
        for _ in range(size):
            low = rans.symbol(byte)
            byte = low + 16 * rans.symbol(byte // 16 + 16 * low)
            packed.append(byte)
        rans.finish()
    check(len(packed) == size, "a page of bases matches its extent")
    return bytes(b"ACGT"[byte >> shift & 3] for byte in packed for shift in (0, 2, 4, 6))[:page.extents[0]]


def factor_rows(page, model, t):
    """Yields each row's literals, diagonal and length. A row without a copy has a length of 0."""
    rans, c, recent = Rans(model, page.columns[1], page.columns[2]), 0, []
    for _ in range(Reader(page.columns[0]).varint()):
        literals = rans.number(c)
        t += literals
        kind = rans.symbol(4 + sum(bound <= literals for bound in (1, 2, 12, 48)))
        check(kind <= 67, "a factor's kind is known")
        if kind == 67:
            yield literals, 0, 0
            continue
        if kind < 32:
            d, k = recent.pop(kind), 0 if kind == 0 else 2
        elif kind < 64:
            v = rans.number(9 if kind == 32 else 10)
            d, k = recent.pop(kind - 32) + (v // 2 + 1) * (1 if v % 2 else -1), 1 if kind == 32 else 2
        elif kind == 64:
            d, k = recent.pop(0) - literals, 1
        else:
            v, k = rans.number(11), 3
        length = rans.number(12 + 4 * k + c) + 1
        if kind > 64:
            d = -v - length if kind == 65 else v - 2 * t
        yield literals, d, length
        t, c, recent = t + length, sum(bound <= length for bound in (16, 64, 512)), [d] + recent[:31]
    rans.finish()


def read_text(tables, depth_bound, bases):
    """The base text, as the letters ACGT, or the byte text."""
    first = BASE_FACTORS if bases else BYTE_FACTORS
    factors, models, literal_pages = tables[first:first + 3]
    parts = [base_literals(page, tables[LITERAL_MODELS]) if bases else page.columns[0] for page in literal_pages]
    check([[len(part)] for part in parts] == [page.extents for page in literal_pages], "literals match their extents")
    check(total(factors) == total(models) and total(factors, 1) == total(literal_pages), "a text's totals agree")
    check(not bases or total(tables[LITERAL_MODELS]) <= total(literal_pages), "models end within the literals")
    pool, text = Reader(b"".join(parts)), bytearray(derive(tables[BASE_RULES if bases else BYTE_RULES]))
    depths = [0] * len(text)
    for page in factors:
        before, used, copies = len(text), pool.tell(), 0
        for literals, d, length in factor_rows(page, model_at(models, page.start, 28), before):
            text += pool.take(literals)
            depths += [0] * literals
            if length:
                place = len(text) + d
                start = place if place >= 0 else -place - length
                check(0 <= start <= len(text) - length and (bases or place >= 0), "a copy's source lies before it")
                source, deeper = text[start:start + length], [depth + 1 for depth in depths[start:start + length]]
                text += source if place >= 0 else source[::-1].translate(COMPLEMENT)
                depths += deeper if place >= 0 else deeper[::-1]
                copies += 1
        check(page.extents == [len(text) - before, pool.tell() - used, copies], "a factor page matches its extents")
    check(max(depths, default=0) <= depth_bound <= 255, "the trailer bounds the depth")
    return bytes(text)


def runs(pages, residue_count):
    """Yields each run's start, end and letter."""
    check(total(pages) <= residue_count, "runs end within the residues")
    end = 0
    for page in pages:
        gaps, lengths = numbers(page.columns, 0), [less + 1 for less in numbers(page.columns, 2)]
        check(page.extents == [sum(gaps + lengths), sum(lengths)], "a page of runs matches its extents")
        for index, (gap, length) in enumerate(zip(gaps, lengths, strict=True)):
            end += gap + length
            yield end - length, end, page.columns[4][index:index + 1]


def spell(tables, bases):
    count, source, residues = total(tables[SAMPLES], 2), Reader(bases), bytearray()
    check(len(bases) == count - total(tables[OTHER], 1), "the bases are the residues less the other letters")
    for start, end, letter in runs(tables[OTHER], count):
        residues += source.take(start - len(residues)) + letter * (end - start)
    residues += source.read()
    for start, end, _ in runs(tables[URACIL], count):
        residues[start:end] = residues[start:end].replace(b"T", b"U")
    for start, end, _ in runs(tables[LOWER], count):
        residues[start:end] = residues[start:end].lower()
    return bytes(residues)


def unmark(marked, count, last_record):
    text = b""
    while mark := marked.integer(1):
        if mark == 1:
            text += marked.take(1)
        elif mark == 2:
            text += b"%d" % count
        elif 0x10 <= mark <= 0x17:
            digits = re.findall(rb"[0-9]+", last_record)[mark - 0x10]
            text += (b"%d" % (int(digits) + 1)).zfill(len(digits))
        else:
            text += bytes([mark])
    return text


def extents_of(rows):
    """The bytes, records, residues and symbols of the byte text in some layout rows."""
    plain = sum(count for kind, count, _ in rows if kind == PLAIN)
    return [sum(len(data) for _, _, data in rows), sum(kind == RECORD for kind, _, _ in rows),
            sum(count for _, count, _ in rows) - plain, plain]


def read_layout(pages, residues, plain):
    """Each row's kind, count and bytes, and each record's name."""
    rows, names = [], []
    for _, extents, columns in pages:
        marked, line_ends, last_record, before = Reader(columns[5]), Reader(columns[6]), b"", len(rows)
        for kind, count, width in zip(columns[0], numbers(columns, 1), numbers(columns, 3), strict=True):
            text, line_end = unmark(marked, count, last_record), line_ends.string()
            if kind == RECORD:
                check(text.startswith(b">"), "a record starts with >")
                last_record = text
                names.append((text[1:].split() or [b""])[0])
            if kind == PLAIN:
                data = plain.take(count)
            else:
                lines = Reader(residues.take(count))
                data = text + b"".join(line + line_end for line in iter(lambda: lines.read(width or count), b""))
            check(kind <= PLAIN and data, "a layout row is known and not empty")
            rows.append((kind, count, data))
        check(not marked.more() and not line_ends.more(), "a layout page is used up")
        check(extents == extents_of(rows[before:]), "a layout page matches its extents")
    check(not residues.more() and not plain.more(), "the layout uses up both texts")
    return rows, names


def check_names(pages, names):
    check(total(pages) == len(names), "the name index has every record")
    for start, (count,), (least, greatest, bloom) in pages:
        for name in names[start:start + count]:
            check((len(least), least) <= (len(name), name) <= (len(greatest), greatest), "a name is in its range")
            h = checksum(name)
            bits = [(h + i * (h >> 32)) % 2**32 * 8 * len(bloom) >> 32 for i in range(7)]
            check(not bloom or all(bloom[b // 8] >> b % 8 & 1 for b in bits), "a name is in its Bloom filter")


def cut_samples(pages, rows):
    """Yields each sample's file name and bytes."""
    rows = iter(rows)
    for _, extents, columns in pages:
        names, sums, fields = Reader(columns[1]), Reader(columns[2]), [numbers(columns, index) for index in (3, 5, 7)]
        check(extents == [sum(fields[0] + fields[2]), sum(fields[1]), sum(fields[2]), len(columns[0])],
              "a page of samples matches its extents")
        for kind, rest, records, residues in zip(columns[0], *fields, strict=True):
            name, cut, suffix = names.string(), names.varint(), names.string()
            own, size = [], 0
            while size < rest + residues and (row := next(rows, None)):
                check((row[0] != PLAIN) == (kind == FASTA), "a sample has rows of its kind")
                own.append(row)
                size += len(row[2])
            check(extents_of(own)[:3] == [rest + residues, records, residues], "a sample matches its layout rows")
            data = b"".join(row[2] for row in own)
            check(kind == UNCHECKED or sums.integer(8) == checksum(data), f"sample {name!r} has its checksum")
            yield name[:len(name) - cut] + suffix, data
        check(not names.more() and not sums.more(), "a page of samples is used up")
    check(next(rows, None) is None, "the samples use up the layout")


def restore(archive, folder):
    tables, depth_bound = read_tables(archive.read_bytes())
    residues = spell(tables, read_text(tables, depth_bound, bases=True))
    rows, names = read_layout(tables[LAYOUT], Reader(residues), Reader(read_text(tables, depth_bound, bases=False)))
    check_names(tables[NAMES], names)
    for name, data in list(cut_samples(tables[SAMPLES], rows)):
        check(b"/" not in name and name not in (b"", b".", b".."), "a file name is one path component")
        with open(bytes(folder) + b"/" + name, "xb") as file:
            file.write(data)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("usage: decoder.py ARCHIVE FOLDER")
    try:
        restore(Path(sys.argv[1]), Path(sys.argv[2]))
    except (ValueError, IndexError, OSError) as error:
        sys.exit(f"{sys.argv[1]}: {error}")
