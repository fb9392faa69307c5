"""One of an archive's files."""

import io
import operator
from collections.abc import Iterator
from typing import SupportsIndex

from ._arguments import Name, encode
from ._connection import Connection, SampleFields
from ._record import Record
from ._references import References
from ._sample_file import SampleFile
from ._sequence import Sequence

_BUFFER_BYTES = 32 << 10


class Sample(References):
    """Stands in for pyfaidx's Fasta, and for pysam's FastaFile. A sample that is not FASTA has no records."""

    def __init__(self, connection: Connection, fields: SampleFields) -> None:
        super().__init__(connection, range(fields.first_record, fields.first_record + fields.records), fields.name)
        self._number = fields.number
        self.name: str = fields.name
        self.file_name: str = fields.file_name
        self.is_fasta: bool = fields.is_fasta
        self.is_protein: bool = fields.is_protein
        self.size: int = fields.size
        self.bases: int = fields.bases

    def __getitem__(self, key: Name | SupportsIndex) -> Record:
        """The record with this name, or in this place."""
        if isinstance(key, (str, bytes)):
            return self.record(key)
        try:
            number = self._records[operator.index(key)]
        except IndexError:
            raise IndexError(f"{self.name} has no record {key}, only {len(self)} records") from None
        return Record(self._connection, next(self._connection.records(range(number, number + 1))))

    def __contains__(self, name: object) -> bool:
        if not isinstance(name, (str, bytes)):
            return False
        return self._connection.handle().look_up_record(encode(name), encode(self.name)) is not None

    def __iter__(self) -> Iterator[Record]:
        return self.records()

    def __len__(self) -> int:
        return self.nreferences

    def keys(self) -> list[str]:
        return self.references

    def values(self) -> Iterator[Record]:
        return iter(self)

    def items(self) -> Iterator[tuple[str, Record]]:
        return ((record.name, record) for record in self)

    def get(self, name: Name) -> Record | None:
        return self[name] if name in self else None

    def get_seq(self, name: Name, start: int, end: int, rc: bool = False) -> Sequence:
        """As in pyfaidx: counted from 1, with both ends included."""
        if start < 1 or end < start - 1:
            raise ValueError(f"{name!r} has no range from {start} to {end}, counted from 1")
        letters = self[name][start - 1 : end]
        return -letters if rc else letters

    def open(self) -> io.BufferedReader:
        """The sample's bytes, as they would be restored. For text, wrap it in `io.TextIOWrapper`."""
        return io.BufferedReader(SampleFile(self._connection, self._number, self.file_name, False), _BUFFER_BYTES)

    def open_fai(self) -> io.BufferedReader:
        """The index that `samtools faidx` would write for those bytes."""
        return io.BufferedReader(SampleFile(self._connection, self._number, self.file_name + ".fai", True))

    def __repr__(self) -> str:
        return f"<slpack.Sample {self.name!r}, {len(self)} records>"
