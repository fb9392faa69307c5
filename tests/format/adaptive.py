"""The binary arithmetic code and its adaptive models."""


class Adaptive:
    """Reads one column. A model is given by its name, and then its indexes."""

    def __init__(self, column: bytes) -> None:
        self.bytes, self.low, self.high, self.x = iter(column), 0, 2**32 - 1, 0
        self.models: dict[tuple[object, ...], tuple[int, int]] = {}
        for _ in range(4):
            self.x = 256 * self.x + next(self.bytes, 0)

    def bit_at(self, p: int) -> int:
        middle = self.low + (self.high - self.low) * p // 65536
        b = int(self.x <= middle)
        self.low, self.high = (self.low, middle) if b else (middle + 1, self.high)
        while self.low >> 24 == self.high >> 24:
            self.low, self.high = self.low % 2**24 * 256, self.high % 2**24 * 256 + 255
            self.x = self.x % 2**24 * 256 + next(self.bytes, 0)
        return b

    def bit(self, *model: object) -> int:
        p, d = self.models.get(model, (32768, 2))
        b = self.bit_at(p)
        self.models[model] = p + int(((65504 if b else 32) - p) / d), min(d + 1, 256)
        return b

    def bits(self, n: int, *model: object) -> int:
        v = 1
        for _ in range(n):
            v = 2 * v + self.bit(*model, v)
        return v - (1 << n)

    def whole(self, *model: object) -> int:
        w = self.bits(6, *model, "width")
        m = min(w, 3)
        v = (1 << m) + self.bits(m, *model, "digits", w)
        for _ in range(w - m):
            v = 2 * v + self.bit_at(32768)
        return v - 1
