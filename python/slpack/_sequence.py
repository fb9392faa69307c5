"""Letters that know where they came from."""

from __future__ import annotations

from functools import cached_property
from typing import SupportsIndex

from .errors import Error

_COMPLEMENTS = str.maketrans("ACGTUMRYKVHDBacgtumrykvhdb", "TGCAAKYRMBDHVtgcaakyrmbdhv")


class Sequence(str):
    """A slice of a record: a `str`, with the attributes of pyfaidx's Sequence. One that is made from a string stands
    for a whole record of nucleotides, with no name."""

    name: str = ""
    _has_strands = True

    @cached_property
    def _places(self) -> range:
        return range(len(self))

    @staticmethod
    def _of(letters: str, name: str, places: range, has_strands: bool) -> Sequence:
        made = Sequence(letters)
        made.name, made._places, made._has_strands = name, places, has_strands
        return made

    @property
    def seq(self) -> str:
        return str(self)

    @property
    def start(self) -> int | None:
        """The place of the first letter in its record, counted from 1 as in pyfaidx. None if there is none."""
        return self._places[0] + 1 if self else None

    @property
    def end(self) -> int | None:
        """That of the last letter."""
        return self._places[-1] + 1 if self else None

    @property
    def reverse(self) -> Sequence:
        return self[::-1]

    @property
    def complement(self) -> Sequence:
        if not self._has_strands:
            raise Error(f"{self.name} is not of nucleotides, so it has no other strand")
        return self._of(self.translate(_COMPLEMENTS), self.name, self._places, True)

    @property
    def gc(self) -> float:
        """The share of all the letters that are G or C."""
        return sum(map(self.count, "GCgc")) / max(len(self), 1)

    def __neg__(self) -> Sequence:
        """The reverse complement."""
        return self.reverse.complement

    def __getitem__(self, key: SupportsIndex | slice) -> Sequence:
        return self._of(super().__getitem__(key), self.name, select(self._places, key), self._has_strands)


def select(places: range, key: SupportsIndex | slice) -> range:
    if isinstance(key, slice):
        return places[key]
    return range(places[key], places[key] + 1)
