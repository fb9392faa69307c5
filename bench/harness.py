"""Running, timing and tabulating."""

import json
import shlex
import statistics
import subprocess
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from workloads import Workloads

ROOT = Path(__file__).resolve().parent.parent
SLPACK = shlex.quote(str(ROOT / "build/slpack"))


@dataclass
class Timing:
    seconds: float
    peak_mib: float


def words(paths: Iterable[Path]) -> str:
    return " ".join(shlex.quote(str(path)) for path in paths)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(str(cell) for cell in line) + " |" for line in lines)


def figure(value: float) -> str:
    """Three significant digits, and no exponent."""
    return f"{value:,.0f}" if value >= 99.5 else f"{value:#.3g}"


def plot(name: str, size: str, script: str) -> None:
    start = f"set terminal svg size {size} font 'sans-serif,12' background 'white'\n"
    output = f"set output '{ROOT}/docs/pictures/{name}.svg'\n"
    subprocess.run(["gnuplot"], input=start + output + script, text=True, check=True)


@dataclass
class Bench:
    """Commands run in `scratch`, which is emptied after each section."""

    workloads: Workloads
    scratch: Path

    def output(self, command: str) -> str:
        shell = ["bash", "-o", "pipefail", "-c", command]
        return subprocess.run(shell, cwd=self.scratch, check=True, stdout=subprocess.PIPE, text=True).stdout

    def time(self, command: str, repeats: int = 1, limit: int = 3600) -> Timing:
        """The quickest of up to `repeats` runs, with the output dropped. A slow command runs once."""
        timings: list[Timing] = []
        while len(timings) < repeats and sum(timing.seconds for timing in timings) < 3:
            timed = ["/usr/bin/time", "-f", "%M", "-o", "peak", "timeout", str(limit)]
            start = time.perf_counter()
            subprocess.run([*timed, "bash", "-o", "pipefail", "-c", command], cwd=self.scratch, check=True,
                           stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            timings.append(Timing(time.perf_counter() - start, int((self.scratch / "peak").read_text()) / 1024))
        return min(timings, key=lambda timing: timing.seconds)

    def median_seconds(self, commands: Sequence[Sequence[str]]) -> list[float]:
        """For short commands, without a shell. Each round runs one variant of every command, in turn."""
        times: list[list[float]] = [[] for _ in commands]
        for variants in zip(*commands):
            for taken, command in zip(times, variants):
                arguments = shlex.split(command)
                start = time.perf_counter()
                subprocess.run(arguments, cwd=self.scratch, check=True, stdout=subprocess.DEVNULL)
                taken.append(time.perf_counter() - start)
        return [statistics.median(taken) for taken in times]

    def compress(self, files: Sequence[Path], flags: str = "", archive: str = "a.slp") -> dict[str, float]:
        """Returns what --stats gives, and `peak_mib`."""
        timing = self.time(f"{SLPACK} compress -f -t 2 --tmp . --stats stats {flags} -o {archive} {words(files)}")
        stats: dict[str, float] = json.loads((self.scratch / "stats").read_text())
        return stats | {"peak_mib": timing.peak_mib}

    def check_exact(self, files: Sequence[Path], archive: str = "a.slp") -> None:
        self.output(f"{SLPACK} decompress -qc {archive} | cmp - <(cat {words(files)})")

    def megabytes(self, name: str) -> float:
        return (self.scratch / name).stat().st_size / 1e6

    def warm(self, files: Sequence[Path]) -> None:
        self.time(f"cat {words(files)}")
