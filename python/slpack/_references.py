"""What an archive and a sample have in common: the interface of pysam's FastaFile."""

from collections.abc import Iterator

from . import _core
from ._arguments import Name, encode
from ._connection import Connection
from ._record import Record

_PAST_EVERY_RECORD = 1 << 63


class References:
    def __init__(self, connection: Connection, records: range, sample: str) -> None:
        self._connection = connection
        self._records = records
        self._sample = sample

    def records(self) -> Iterator[Record]:
        """The FASTA records, in order."""
        return (Record(self._connection, fields) for fields in self._connection.records(self._records))

    @property
    def references(self) -> list[str]:
        return [fields.name for fields in self._connection.records(self._records)]

    @property
    def lengths(self) -> list[int]:
        return [fields.length for fields in self._connection.records(self._records)]

    @property
    def nreferences(self) -> int:
        return len(self._records)

    def record(self, name: Name, sample: Name | None = None) -> Record:
        """`sample` is needed only if several have a record of this name."""
        return Record(self._connection, self._connection.record(name, sample or self._sample))

    def get_reference_length(self, reference: Name, sample: Name | None = None) -> int:
        return len(self.record(reference, sample))

    def fetch(
        self,
        reference: Name | None = None,
        start: int | None = None,
        end: int | None = None,
        region: Name | None = None,
        *,
        sample: Name | None = None,
        rc: bool = False,
        flank: int = 0,
        circular: bool = False,
    ) -> str:
        """The letters [start, end) of a record, counted from 0 and clipped to its length; with `rc`, their reverse
        complement. Or else those of a `region` such as "chr1:1-100", counted from 1 as samtools does. `flank`
        and `circular` are as in `slpack extract`."""
        if flank < 0:
            raise ValueError(f"the flank is {flank}, and cannot be negative")
        handle = self._connection.handle()
        sample = sample or self._sample
        if region is not None and reference is None and start is None and end is None:
            return handle.letters(*handle.find_region(encode(region), encode(sample), flank, circular), rc)
        if region is not None or reference is None:
            raise ValueError("give either a reference, with any start and end, or a region")
        record = self._connection.record(reference, sample)
        start = start or 0
        if start < 0 or (end is not None and end < (0 if circular else start)):
            raise ValueError(f"{record.name} has no range from {start} to {end}")
        if end is None:
            end = max(start, record.length)
        if flank or circular:
            start, end = _core.range_of(record, start, min(end, _PAST_EVERY_RECORD), flank, circular)
        else:
            start, end = min(start, record.length), min(end, record.length)
        return handle.letters(record, start, end, rc)
