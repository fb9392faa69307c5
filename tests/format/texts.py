"""The base text and the byte text, from rules, literals and copies."""

from collections.abc import Iterator

from container import BASE_FACTORS, BASE_RULES, BYTE_FACTORS, BYTE_RULES, LITERAL_MODELS, Page, Table, page_at, total
from fields import Bits, Reader, check
from rans import Model, Rans, read_model

COMPLEMENT = bytes.maketrans(b"ACGT", b"TGCA")


def derive(pages: Table) -> bytes:
    """The text of a table of rules. A symbol on the stack is its whole expansion."""
    stack: list[bytes] = []
    rules: list[bytes] = []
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


def base_literals(page: Page, models: Table) -> bytes:
    packed, size = bytearray(page.columns[0]), (page.extents[0] + 3) // 4
    if not packed:
        rans, byte = Rans(read_model(page_at(models, page.start), (256,)), page.columns[1]), 0
        for _ in range(size):
            low = rans.symbol(byte)
            byte = low + 16 * rans.symbol(byte // 16 + 16 * low)
            packed.append(byte)
        rans.finish()
    check(len(packed) == size, "a page of bases matches its extent")
    return bytes(b"ACGT"[byte >> shift & 3] for byte in packed for shift in (0, 2, 4, 6))[:page.extents[0]]


def round_length(rans: Rans, context: int, kind: int) -> tuple[int, int]:
    """A copy's length, and `z`."""
    s = rans.symbol(context)
    check(s, "a round length is not 0")
    if s < 32:
        return s, 0
    n = s // 4 - 5
    z = rans.symbol((31 if kind == 0 else 42) + min(n - 3, 10))
    check(z <= n, "a round length has room for its zeros")
    length = (4 + s % 4) << n
    if z < n:
        length += (2 * rans.bits.take(n - z - 1) + 1) << z
    return length, z


def factor_rows(page: Page, model: Model, t: int) -> Iterator[tuple[int, int, int]]:
    """Yields each row's literals, diagonal and length. A row without a copy has a length of 0."""
    head, rans, c, z = Reader(page.columns[0]), Rans(model, page.columns[1], page.columns[2]), 0, 0
    rows, is_round = head.varint(), head.more()
    check(not is_round or (head.varint() == 1 and len(model) == 53), "a page with round lengths has their model")
    recent: list[int] = []
    for _ in range(rows):
        literals = rans.number(c if z < 2 else 26 + min(z, 4))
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
        if is_round:
            length, z = round_length(rans, 12 + 4 * k + c, kind)
        else:
            length = rans.number(12 + 4 * k + c) + 1
        if kind > 64:
            d = -v - length if kind == 65 else v - 2 * t
        yield literals, d, length
        t, c, recent = t + length, sum(bound <= length for bound in (16, 64, 512)), [d] + recent[:31]
    rans.finish()


def read_text(tables: list[Table], depth_bound: int, bases: bool) -> bytes:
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
        for literals, d, length in factor_rows(page, read_model(page_at(models, page.start), (28, 53)), before):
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
