"""The descriptions of a modelled layout page of form 1, which are coded by mixing contexts."""

from collections import defaultdict

from adaptive import Adaptive


def spread(x: int) -> int:
    return x * 0x9E3779B97F4A7C15 % 2**64


def mix(x: int) -> int:
    return spread(x) >> 32


def log(v: int) -> int:
    return 256 * (v.bit_length() - 2) + (256 * v >> v.bit_length() - 1)


def held(value: int, bound: int) -> int:
    return max(-bound, min(value, bound))


class Descriptions:
    def __init__(self, code: Adaptive) -> None:
        self.code, self.seen = code, bytearray()
        self.word = self.last_word = self.match = self.matched = self.name_end = 0
        self.followers: dict[int, int] = defaultdict(int)
        self.counters: dict[int, list[int]] = defaultdict(lambda: [2048, 0])  # chance, n
        self.weights: dict[tuple[int, int, int], int] = defaultdict(lambda: 16000)

    def last(self, n: int) -> int:
        return int.from_bytes(self.seen[-n:], "big")

    def start_row(self, head: bytes) -> None:
        for c in head:
            self.take(c)
        self.name_end = self.last(5)

    def take(self, c: int) -> int:
        seen = self.seen
        if self.match and seen[self.match] == c:
            self.match, self.matched = self.match + 1, min(self.matched + 1, 31)
        else:
            self.match = self.matched = 0
        seen.append(c)
        if bytes([c]).isalpha():
            self.word = mix(self.word + c)
        elif self.word:
            self.last_word, self.word = self.word, 0
        for k in (8, 5):
            slot = mix(self.last(k)) >> 14
            f, self.followers[slot] = self.followers[slot], len(seen)
            if self.matched < k and f < len(seen):
                n = 0
                while n < min(f, 31) and seen[f - 1 - n] == seen[-1 - n]:
                    n += 1
                if n > self.matched:
                    self.match, self.matched = f, n
        return c

    def byte(self) -> int:
        e, last = self.seen[self.match] if self.match else 0, self.last
        keys = [last(1), last(2), last(3), last(5), 256 * self.last_word + self.word + last(1),
                65536 * self.name_end + last(2), 256 * self.matched + e]
        if self.matched >= 6 and self.mixed_bit(keys, 256 + e, 0, self.matched):
            return self.take(e)
        top = 1
        for _ in range(2):
            stage, node = top, 1
            for _ in range(4):
                weight_set = 33 + min(self.matched, 6) if 256 + e >> 9 - top.bit_length() == top else 32
                b = self.mixed_bit(keys, stage, node, weight_set)
                node, top = 2 * node + b, 2 * top + b
        return self.take(top - 256)

    def mixed_bit(self, keys: list[int], stage: int, node: int, weight_set: int) -> int:
        counters = [self.counters[mix(mix(key) + 7 * stage + i) >> 12 ^ node] for i, key in enumerate(keys)]
        inputs = [log(2 * chance + 1) - log(8191 - 2 * chance) for chance, _ in counters]
        chosen = [(weight_set, i, (n // 2).bit_length()) for i, (_, n) in enumerate(counters)]
        t = held(sum(self.weights[w] * x for w, x in zip(chosen, inputs)) >> 16, 3071)
        r = 256 + abs(t) % 256 << abs(t) // 256
        p = 65536 * r // (r + 256)
        if t < 0:
            p = 65536 - p
        b = self.code.bit_at(p)
        for counter, x, w in zip(counters, inputs, chosen):
            self.weights[w] = held(self.weights[w] + ((65536 * b - p) * x + 32768 >> 16), 2**20)
            chance, n = counter
            counter[:] = chance + ((4095 * b - chance) * (131072 // (2 * n + 3)) >> 16), min(n + 1, 15)
        return b
