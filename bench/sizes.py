"""Size, speed and memory of compression, beside the peers that are on PATH."""

import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from harness import SLPACK, Bench, figure, table
from workloads import UNPACKERS, WORKLOADS, unpacked

# Each collection, and the tools that take its kind of input in minutes and in the memory of a small machine.
COLLECTIONS = {
    "gonorrhoeae": ["AGC -a -b 500 -s 1500", "MBGC", "MBGC -m 3", "NAF -3"],
    "covid": ["MBGC", "MBGC -m 3", "NAF -3"],
    "rrna": ["MBGC -m 3", "NAF -22", "xz -9"],
    "aligned": ["MBGC -m 3", "NAF -22", "xz -9"],
    "proteins": ["NAF -22 --protein", "xz -9"],
}
GENOMES = [name for name in WORKLOADS if name not in ("pylori", "herd") and name not in COLLECTIONS]
BUDGETS = {"gonorrhoeae": ["256M", "64M"], "covid": ["256M", "64M"], "bacteria": ["64M"], "chrx": ["256M", "64M"],
           "pangenome16": ["256M", "64M"], "pangenome64": ["256M"], "mammal": ["256M"]}
HEADER = ["Input", "Tool", "MB", "Compress, s", "Peak MiB", "Decompress, s", "Round trip"]


class Tool(NamedTuple):
    """Its commands read the files named in `list`, and write the archive `out`."""

    name: str
    program: str
    pack: str
    unpack: str
    # It is left out above this many bytes, where it takes minutes or more memory than a small machine has.
    most_bytes: float = 1e12
    most_file_bytes: float = 1e12


CAT = "xargs -d '\\n' cat < list"
OURS = f"{SLPACK} compress -t 2 --tmp . --files-from list -o out"
RESTORE = f"{SLPACK} decompress -t 2 --tmp . -c out"
TOOLS = [
    Tool("slpack", "bash", OURS, RESTORE),
    Tool("slpack --best", "bash", OURS + " --best", RESTORE, most_file_bytes=1e9),
    Tool("AGC", "agc", "agc create -t 2 -o out -i <(tail -n +2 list) \"$(head -n 1 list)\"", "agc getcol -t 2 out", most_file_bytes=1e9),
    Tool("AGC -a", "agc", "agc create -a -t 2 -o out -i <(tail -n +2 list) \"$(head -n 1 list)\"", "agc getcol -t 2 out", most_bytes=1e8),
    Tool("MBGC", "mbgc", "mbgc c -t 2 -L -f list out", "mbgc d -t 2 out -", most_file_bytes=1e9),
    Tool("MBGC -m 3", "mbgc", "mbgc c -m 3 -t 2 -L -f list out", "mbgc d -t 2 out -", most_bytes=1e8),
    Tool("NAF -3", "ennaf", CAT + " | ennaf -3 --long 31 --temp-dir . -o out", "unnaf out", most_bytes=4e9),
    Tool("zstd -3", "zstd", CAT + " | zstd -3 -T2 --long=31 -o out", "zstd -d --long=31 -c out"),
    Tool("xz -9", "xz", CAT + " | xz -9 -T2 > out", "xz -dc out", most_bytes=2.5e7),
]
TUNED_TOOLS = [
    Tool("AGC -a -b 500 -s 1500", "agc", "agc create -a -b 500 -s 1500 -t 2 -o out -i <(tail -n +2 list) \"$(head -n 1 list)\"", "agc getcol -t 2 out"),
    Tool("NAF -22", "ennaf", CAT + " | ennaf -22 --long 31 --temp-dir . -o out", "unnaf out"),
    Tool("NAF -22 --protein", "ennaf", CAT + " | ennaf -22 --protein --long 31 --temp-dir . -o out", "unnaf out"),
]


class Result(NamedTuple):
    megabytes: float
    pack: float
    peak_mib: float
    unpack: float
    round_trip: str


def round_trip(bench: Bench, tool: Tool) -> str:
    """slpack must be exact. Another tool may give back only the sequence, in upper case."""
    if tool.name.startswith("slpack"):
        bench.output(f"{tool.unpack} -q | cmp - <({CAT})")
        return "exact"
    # A file may lack its last newline, which awk puts in.
    lines = "xargs -d '\\n' awk 1 < list"
    bases = "grep -v '^>' | tr -d '\\r\\n' | tr a-z A-Z"
    for verdict, original, view in (("exact", CAT, "cat"), ("bases only", lines, bases)):
        try:
            bench.output(f"export LC_ALL=C; cmp -s <({tool.unpack} 2>/dev/null | {view}) <({original} | {view})")
            return verdict
        except subprocess.CalledProcessError:
            continue
    return "differs"


def run_tool(bench: Bench, tool: Tool) -> Result:
    packing = bench.time("rm -f out; " + tool.pack, repeats=3)
    unpacking = bench.time(tool.unpack, repeats=3)
    return Result(bench.megabytes("out"), packing.seconds, packing.peak_mib, unpacking.seconds, round_trip(bench, tool))


def tools_for(files: list[Path]) -> list[Tool]:
    sizes = [file.stat().st_size for file in files]
    return [tool for tool in TOOLS if sum(sizes) <= tool.most_bytes and max(sizes) <= tool.most_file_bytes]


def run_tools(bench: Bench, tools: list[Tool], files: list[Path]) -> dict[str, Result]:
    (bench.scratch / "list").write_bytes(b"".join(bytes(file) + b"\n" for file in files))
    bench.time(CAT)
    for program in sorted({tool.program for tool in tools if not shutil.which(tool.program)}):
        print(f"{program} is not on PATH, and is left out", file=sys.stderr)
    return {tool.name: run_tool(bench, tool) for tool in tools if shutil.which(tool.program)}


def rows_of(label: str, files: list[Path], results: dict[str, Result]) -> list[list[str]]:
    label += f", {sum(file.stat().st_size for file in files) / 1e6:,.0f} MB"
    return [["" if number else label, name, *(figure(value) for value in result[:4]), result.round_trip]
            for number, (name, result) in enumerate(results.items())]


def label_of(workload: str) -> str:
    return f"**{workload}**, {'real' if WORKLOADS[workload].is_real else 'simulated'}"


def own_genomes(bench: Bench, folder: Path) -> str:
    """Every file under the folder. Each tool gets them unpacked, and numbered so that no two share a name."""
    files = []
    for number, path in enumerate(sorted(path for path in folder.rglob("*") if path.is_file())):
        files.append(bench.scratch / f"{number}.fa")
        if path.suffix in UNPACKERS:
            files[-1].write_bytes(unpacked(path))
        else:
            files[-1].symlink_to(path)
    if not files:
        sys.exit(f"{folder} has no files")
    label = re.sub(r"([^\w .-])", r"\\\1", folder.name)
    return table(HEADER, rows_of(label, files, run_tools(bench, tools_for(files), files)))


def collections(bench: Bench) -> str:
    rows = []
    for name, peer_names in COLLECTIONS.items():
        files = bench.workloads.files(name)
        by_name = {tool.name: tool for tool in TOOLS + TUNED_TOOLS}
        tools = [by_name[tool_name] for tool_name in ("slpack", "slpack --best", *peer_names)]
        rows += rows_of(label_of(name), files, run_tools(bench, tools, files))
    return table(HEADER, rows)


def peers(bench: Bench) -> str:
    rows = []
    for name in GENOMES:
        files = bench.workloads.files(name)
        rows += rows_of(label_of(name), files, run_tools(bench, tools_for(files), files))
    return table(HEADER, rows)


def budgets(bench: Bench) -> str:
    rows = []
    for name, memories in BUDGETS.items():
        files = bench.workloads.files(name)
        bench.warm(files)
        for memory in memories:
            stats = bench.compress(files, f"--memory {memory}")
            unpacking = bench.time(f"{SLPACK} decompress -t 2 --tmp . --memory {memory} -c a.slp")
            bench.check_exact(files)
            figures = (bench.megabytes("a.slp"), stats["seconds"], stats["peak_mib"], unpacking.seconds, unpacking.peak_mib)
            rows.append([name, memory, *map(figure, figures)])
    return table(["Input", "Budget", "MB", "Compress, s", "Peak MiB", "Decompress, s", "Peak MiB"], rows)
