"""Keeps an archive open in whichever process it finds itself."""

import os
from collections.abc import Callable, Generator, Iterator, Mapping
from typing import Any, NamedTuple

from . import _core, _jobs
from ._arguments import Name, encode
from .errors import Error, MissingArchive

_REMEMBERED_RECORDS = 4096
_LISTED_AT_ONCE = 512

# Differs from one process to the next, and is quicker to ask for than the process's id.
_process = [object()]
os.register_at_fork(after_in_child=lambda: _process.append(object()))


class SampleFields(NamedTuple):
    name: str
    file_name: str
    is_fasta: bool
    is_protein: bool
    size: int
    records: int
    bases: int
    checksum: int | None
    number: int
    first_record: int


class RecordFields(NamedTuple):
    sample: str
    name: str
    is_fasta: bool
    is_protein: bool
    length: int
    line_width: int
    offset: int
    number: int


def _listed(some: Callable[[int, int], list[tuple[Any, ...]]], numbers: range) -> Iterator[tuple[Any, ...]]:
    for first in numbers[::_LISTED_AT_ONCE]:
        yield from some(first, min(first + _LISTED_AT_ONCE, numbers.stop))


class Connection:
    """The library's threads and locks survive neither a fork nor a pickle, so each process opens the file anew."""

    def __init__(self, path: bytes, settings: list[tuple[bytes, bytes]]) -> None:
        self.name = os.fsdecode(path)
        self.is_closed = False
        self._path = path if path == b"-" else os.path.realpath(path)
        self._settings = settings
        self._records: dict[tuple[Name, Name], RecordFields] = {}
        try:
            handle = _core.open(path, settings)
        except Error as error:
            if path == b"-" or os.path.exists(path):
                raise
            raise MissingArchive(*error.args) from None
        self._open: tuple[object, _core.Handle] | None = (_process[-1], handle)
        self.info = handle.info()
        self._last_sample = self._last_known_sample(handle)

    def __getstate__(self) -> dict[str, object]:
        self._check_open()
        return {**vars(self), "_open": None, "_records": {}}

    def handle(self) -> _core.Handle:
        opened = self._open
        if opened is None or opened[0] is not _process[-1]:
            opened = self._open = (_process[-1], self._open_again())
        return opened[1]

    def close(self) -> None:
        self.is_closed = True
        self._open = None
        self._records.clear()
        _jobs.stop_all(self)

    def samples(self, numbers: range) -> Iterator[SampleFields]:
        return map(SampleFields._make, _listed(lambda first, end: self.handle().samples(first, end), numbers))

    def records(self, numbers: range) -> Iterator[RecordFields]:
        return map(RecordFields._make, _listed(lambda first, end: self.handle().records(first, end), numbers))

    def record(self, name: Name, sample: Name) -> RecordFields:
        """An empty `sample` stands for whichever has the name."""
        record = self._records.get((name, sample))
        if record is None:
            record = RecordFields._make(self.handle().find_record(encode(name), encode(sample)))
            if len(self._records) >= _REMEMBERED_RECORDS:
                self._records.clear()
            self._records[name, sample] = record
        return record

    def stream(
        self, start: Callable[[_core.Handle, Mapping[str, object]], _core.Job | None], request: Mapping[str, object]
    ) -> Generator[tuple[Any, ...], None, None]:
        """The rows of a job. It never waits for an unfinished one, whose reader may be the caller."""
        job = start(self.handle(), request) or start(self._open_again(), request)
        assert job is not None
        batches = _jobs.batches(job, self)
        try:
            for rows in batches:
                yield from rows
        finally:
            batches.close()

    def _check_open(self) -> None:
        if self.is_closed:
            raise ValueError("the archive is closed")

    def _last_known_sample(self, handle: _core.Handle) -> list[tuple[Any, ...]]:
        return handle.samples(max(self.info["samples"] - 1, 0), self.info["samples"])

    def _open_again(self) -> _core.Handle:
        """An append moves nothing, so records that were found before it stay valid."""
        self._check_open()
        if self._path == b"-" or not os.path.isfile(self._path):
            raise Error(f"{self.name}: cannot be opened again, because it has gone or is not a regular file")
        handle = _core.open(self._path, self._settings)
        info = handle.info()
        may_be_same = info == self.info or info["samples"] > self.info["samples"]
        if not may_be_same or self._last_known_sample(handle) != self._last_sample:
            raise Error(f"{self.name}: has been replaced since it was opened")
        return handle
