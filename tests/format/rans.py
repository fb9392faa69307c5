"""Range-ANS streams and their stored models."""

from container import Page
from fields import Bits, Reader, check

# For each context, the symbol, start and frequency of each slot.
Model = list[list[tuple[int, int, int]]]


def read_model(page: Page, context_counts: tuple[int, ...]) -> Model:
    symbols, frequencies = map(Reader, page.columns)
    model: Model = []
    while symbols.more():
        symbol = -1
        slots: list[tuple[int, int, int]] = []
        while step := symbols.varint():
            symbol, frequency = symbol + step, frequencies.varint()
            slots += [(symbol, len(slots), frequency)] * frequency
        check(len(slots) in (0, 2048) and symbol < 256, "a context's frequencies add up to 2048")
        model.append(slots)
    check(len(model) in context_counts and not frequencies.more(), "a model has its contexts, and no more")
    return model


class Rans:
    def __init__(self, model: Model, stream: bytes, plain: bytes = b"") -> None:
        self.model, self.stream, self.bits = model, Reader(stream), Bits(plain)
        self.x = self.stream.integer(4)

    def symbol(self, context: int) -> int:
        slot = self.x % 2048
        check(self.model[context], "a context in use has frequencies")
        symbol, start, frequency = self.model[context][slot]
        self.x = frequency * (self.x // 2048) + slot - start
        if self.x < 65536:
            self.x = self.x * 65536 + self.stream.integer(2)
        return symbol

    def number(self, context: int) -> int:
        s = self.symbol(context)
        if s < 32:
            return s
        n = s // 4 - 5
        return ((4 + s % 4) << n) + self.bits.take(n)

    def finish(self) -> None:
        check(self.x == 65536 and not self.stream.more(), "a range-ANS stream ends at 65536, used up")
        self.bits.finish()
