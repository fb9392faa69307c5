"""An archive, open for reading."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from typing import NamedTuple, SupportsIndex

from ._arguments import Name, Names, Path, Paths, Settings
from ._arguments import encode, encode_all, encode_path, encode_paths, resolve_settings
from ._connection import Connection, SampleFields
from ._references import References
from ._sample import Sample
from ._search import Amplicons, Search
from .errors import NotFound


class Info(NamedTuple):
    format_version: int
    method: str
    archive_bytes: int
    input_bytes: int
    samples: int
    records: int
    bases: int


def _scope(mismatches: int, circular: bool, samples: Names | None, samples_from: Paths) -> dict[str, object]:
    names = [] if samples is None else encode_all(samples)
    lists = encode_paths(samples_from)
    if samples is not None and not names and not lists:
        raise ValueError("samples is empty; leave it out to search them all")
    return {"mismatches": mismatches, "circular": circular, "samples": names, "sample_lists": lists}


class Archive(References):
    """Its samples, by name or by place. Threads may share it, and it may be pickled or inherited by a fork."""

    def __init__(
        self,
        path: Path,
        *,
        memory: str | int | None = None,
        threads: int | None = None,
        tmp: Path | None = None,
        config: Path | None = None,
        settings: Settings | None = None,
    ) -> None:
        connection = Connection(encode_path(path), resolve_settings(memory, threads, tmp, config, settings))
        self.filename: str = connection.name
        self.info: Info = Info(**connection.info)
        super().__init__(connection, range(self.info.records), "")

    def __getitem__(self, key: Name | SupportsIndex) -> Sample:
        """The sample with this name or file name, or in this place."""
        if isinstance(key, (str, bytes)):
            return self._sample_named(key)
        try:
            number = range(len(self))[operator.index(key)]
        except IndexError:
            raise IndexError(f"{self.filename} has no sample {key}, only {len(self)} samples") from None
        return Sample(self._connection, next(self._connection.samples(range(number, number + 1))))

    def _sample_named(self, name: Name) -> Sample:
        handle = self._connection.handle()
        try:
            return Sample(self._connection, SampleFields._make(handle.find_sample(encode(name))))
        except NotFound as error:
            if len(self) == 1 and name in self[0]:
                raise NotFound(f"{error}; the record of that name is archive[0][{name!r}]") from None
            raise

    def __contains__(self, name: object) -> bool:
        if not isinstance(name, (str, bytes)) or not name:
            return False
        return self._connection.handle().look_up_sample(encode(name)) is not None

    def __iter__(self) -> Iterator[Sample]:
        return (Sample(self._connection, fields) for fields in self._connection.samples(range(len(self))))

    def __len__(self) -> int:
        return self.info.samples

    def keys(self) -> list[str]:
        return [sample.name for sample in self]

    def values(self) -> Iterator[Sample]:
        return iter(self)

    def items(self) -> Iterator[tuple[str, Sample]]:
        return ((sample.name, sample) for sample in self)

    def get(self, name: Name) -> Sample | None:
        return self[name] if name in self else None

    def search(
        self,
        patterns: Names = (),
        *,
        pattern_files: Paths = (),
        mismatches: int = 0,
        forward_only: bool = False,
        max_hits: int | None = None,
        edits: int = 0,
        circular: bool = False,
        literal: bool = False,
        samples: Names | None = None,
        samples_from: Paths = (),
        ambiguous: bool = False,
    ) -> Search:
        """Finds one pattern or several, as `slpack search` does."""
        request = {
            "patterns": encode_all(patterns),
            "pattern_files": encode_paths(pattern_files),
            "forward_only": forward_only,
            "max_hits": max_hits,
            "edits": edits,
            "literal": literal,
            "ambiguous": ambiguous,
        }
        return Search(self._connection, request | _scope(mismatches, circular, samples, samples_from))

    def amplicons(
        self,
        forward: Name | None = None,
        reverse: Name | None = None,
        *,
        primers: Iterable[tuple[Name, Name, Name]] = (),
        primer_files: Paths = (),
        mismatches: int = 0,
        max_length: int | None = None,
        circular: bool = False,
        samples: Names | None = None,
        samples_from: Paths = (),
        ambiguous: bool = False,
        exact_end: int = 0,
    ) -> Amplicons:
        """Finds the products of PCR, as `slpack amplicon` does. Each of `primers` is a name, a forward and a reverse."""
        pairs = [encode_all(pair) for pair in primers]
        if forward is not None and reverse is not None:
            pairs.insert(0, [b"", encode(forward), encode(reverse)])
        elif forward is not None or reverse is not None or not (pairs or primer_files):
            raise ValueError("give both a forward and a reverse primer, or primers or primer_files")
        request = {
            "primers": pairs,
            "primer_files": encode_paths(primer_files),
            "max_length": max_length,
            "ambiguous": ambiguous,
            "exact_end": exact_end,
        }
        return Amplicons(self._connection, request | _scope(mismatches, circular, samples, samples_from))

    @property
    def closed(self) -> bool:
        return self._connection.is_closed

    def close(self) -> None:
        """Stops its searches. Its samples, records and files can no longer be read."""
        self._connection.close()

    def __enter__(self) -> Archive:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<slpack.Archive {self.filename!r}, {len(self)} samples>"
