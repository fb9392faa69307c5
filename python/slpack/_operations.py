"""Work on whole archives. Each function does what the command of its name does."""

from typing import Any, Literal, NamedTuple

from . import _core, _jobs
from ._arguments import Name, Names, Path, Paths, Settings
from ._arguments import encode, encode_all, encode_path, encode_paths, resolve_settings
from ._jobs import Progress

NameBy = Literal["file", "folder"]


class Stats(NamedTuple):
    """What an operation read and wrote. A count that does not apply to it is 0."""

    samples: int
    input_bytes: int
    output_bytes: int
    seconds: float


class RepairReport(NamedTuple):
    """The repaired archive's samples and bytes, and the blocks of 4 KiB in which it differs from the damaged one."""

    samples: int
    size: int
    blocks_changed: int
    # Whether the end was lost, so that the result is an earlier state, which may lack samples.
    fell_back: bool


def _inputs(files: Paths, members: bool, name: Name | None, name_by: NameBy, exclude: Paths) -> dict[str, object]:
    if name_by not in ("file", "folder"):
        raise ValueError(f"name_by is 'file' or 'folder', not {name_by!r}")
    by_folder = name_by == "folder"
    return {
        "files": encode_paths(files), "members": members, "name": encode(name or ""), "by_folder": by_folder,
        "exclude": encode_paths(exclude),
    }


def _options(
    settings: list[tuple[bytes, bytes]], overwrite: bool = False, best: bool = False, method: str | None = None
) -> dict[str, object]:
    return {"settings": settings, "overwrite": overwrite, "best": best, "method": method}


def _result(job: _core.Job, progress: Progress | None) -> tuple[Any, ...]:
    batches = _jobs.batches(job, progress=progress)
    try:
        [row] = [row for rows in batches for row in rows]
    finally:
        batches.close()
    return row


def _stats(job: _core.Job, progress: Progress | None) -> Stats:
    return Stats._make(_result(job, progress))


def _repair_report(job: _core.Job, progress: Progress | None) -> RepairReport:
    samples, size, blocks_changed, fell_back = _result(job, progress)
    return RepairReport(samples, size, blocks_changed, bool(fell_back))


def compress(
    inputs: Paths, archive: Path, *, overwrite: bool = False, best: bool = False, method: str | None = None,
    members: bool = False, name: Name | None = None, name_by: NameBy = "file", exclude: Paths = (),
    memory: str | int | None = None, threads: int | None = None, tmp: Path | None = None,
    config: Path | None = None, settings: Settings | None = None, progress: Progress | None = None,
) -> Stats:
    """Writes a new archive of files or folders. It appears whole, or not at all."""
    options = _options(resolve_settings(memory, threads, tmp, config, settings), overwrite, best, method)
    given = _inputs(inputs, members, name, name_by, exclude)
    return _stats(_core.compress(encode_path(archive), given, options), progress)


def append(
    archive: Path, inputs: Paths, *, best: bool = False,
    members: bool = False, name: Name | None = None, name_by: NameBy = "file", exclude: Paths = (),
    memory: str | int | None = None, threads: int | None = None, tmp: Path | None = None,
    config: Path | None = None, settings: Settings | None = None, progress: Progress | None = None,
) -> Stats:
    """Adds samples in place. However it ends, the archive is as it was before or as it is after."""
    options = _options(resolve_settings(memory, threads, tmp, config, settings), best=best)
    given = _inputs(inputs, members, name, name_by, exclude)
    return _stats(_core.append(encode_path(archive), given, options), progress)


def merge(
    archives: Paths, output: Path, *, overwrite: bool = False, best: bool = False,
    memory: str | int | None = None, threads: int | None = None, tmp: Path | None = None,
    config: Path | None = None, settings: Settings | None = None, progress: Progress | None = None,
) -> Stats:
    """Writes a new archive with the samples of all of `archives`, in order."""
    options = _options(resolve_settings(memory, threads, tmp, config, settings), overwrite, best)
    return _stats(_core.merge(encode_path(output), encode_paths(archives), options), progress)


def decompress(
    archive: Path, folder: Path = ".", samples: Names | None = None, *,
    overwrite: bool = False, keep_going: bool = False,
    memory: str | int | None = None, threads: int | None = None, tmp: Path | None = None,
    config: Path | None = None, settings: Settings | None = None, progress: Progress | None = None,
) -> Stats:
    """Restores the named samples into a folder, or all of them for None. With `keep_going`, it restores those that
    damage has spared before it raises DamagedArchive."""
    names = [] if samples is None else encode_all(samples)
    if samples is not None and not names:
        raise ValueError("samples is empty; None restores them all")
    options = _options(resolve_settings(memory, threads, tmp, config, settings), overwrite)
    return _stats(_core.decompress(encode_path(archive), encode_path(folder), names, keep_going, options), progress)


def verify(
    archive: Path, against: Paths | None = None, *,
    members: bool = False, name: Name | None = None, name_by: NameBy = "file", exclude: Paths = (),
    memory: str | int | None = None, threads: int | None = None, tmp: Path | None = None,
    config: Path | None = None, settings: Settings | None = None, progress: Progress | None = None,
) -> Stats:
    """Raises DamagedArchive if any part is hurt, and NotFound unless it holds each file in `against`.
    If it does, warnings name what a restore would not give back."""
    options = _options(resolve_settings(memory, threads, tmp, config, settings))
    if against is None:
        if members or name is not None or name_by != "file":
            raise ValueError("members, name and name_by describe the files in against, so give those too")
        if exclude:
            raise ValueError("exclude leaves out files in against, so give those too")
        return _stats(_core.verify(encode_path(archive), options), progress)
    inputs = _inputs(against, members, name, name_by, exclude)
    return _stats(_core.verify_against(encode_path(archive), inputs, options), progress)


def repair(
    archive: Path, output: Path, *, overwrite: bool = False, keep_going: bool = False,
    memory: str | int | None = None, threads: int | None = None, tmp: Path | None = None,
    config: Path | None = None, settings: Settings | None = None, progress: Progress | None = None,
) -> RepairReport:
    """Writes a sound copy of a damaged archive, or with a warning an earlier state of it. If samples stay damaged, it
    raises DamagedArchive, and has written the copy only with `keep_going`."""
    options = _options(resolve_settings(memory, threads, tmp, config, settings), overwrite)
    return _repair_report(_core.repair(encode_path(archive), encode_path(output), keep_going, options), progress)


def try_repair(
    archive: Path, *,
    memory: str | int | None = None, threads: int | None = None, tmp: Path | None = None,
    config: Path | None = None, settings: Settings | None = None, progress: Progress | None = None,
) -> RepairReport:
    """Tells what `repair` would do, and writes nothing. If there is nothing to change, it verifies nothing either."""
    options = _options(resolve_settings(memory, threads, tmp, config, settings))
    return _repair_report(_core.try_repair(encode_path(archive), options), progress)
