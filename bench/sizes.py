"""Size, speed and memory of compression, beside the peers that are on PATH."""

import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

from harness import SLPACK, Bench, figure, plot, table, words
from workloads import WORKLOADS

GENOMES = [name for name in WORKLOADS if name != "pylori"]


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


class Result(NamedTuple):
    megabytes: float
    pack: float
    peak_mib: float
    unpack: float
    round_trip: str


def round_trip(bench: Bench, tool: Tool, files: list[Path]) -> str:
    """slpack must be exact. Another tool may give back only the sequence, in upper case."""
    if tool.name.startswith("slpack"):
        bench.check_exact(files, "out")
        return "exact"
    # A file may lack its last newline, which awk puts in.
    lines = "xargs -d '\\n' awk 1 < list"
    bases = "grep -v '^>' | tr -d '\\n' | tr a-z A-Z"
    for verdict, original, view in (("exact", CAT, "cat"), ("bases only", lines, bases)):
        try:
            bench.output(f"export LC_ALL=C; cmp -s <({tool.unpack} 2>/dev/null | {view}) <({original} | {view})")
            return verdict
        except subprocess.CalledProcessError:
            continue
    return "differs"


def run_tool(bench: Bench, tool: Tool, files: list[Path]) -> Result:
    packing = bench.time("rm -f out; " + tool.pack, repeats=3)
    unpacking = bench.time(tool.unpack, repeats=3)
    return Result(bench.megabytes("out"), packing.seconds, packing.peak_mib, unpacking.seconds, round_trip(bench, tool, files))


def peers(bench: Bench) -> str:
    rows: list[list[object]] = []
    ratios = ""
    for name in GENOMES:
        files = bench.workloads.files(name)
        sizes = [file.stat().st_size for file in files]
        (bench.scratch / "list").write_text("".join(f"{file}\n" for file in files))
        bench.warm(files)
        results = {tool.name: run_tool(bench, tool, files) for tool in TOOLS
                   if shutil.which(tool.program) and sum(sizes) <= tool.most_bytes and max(sizes) <= tool.most_file_bytes}
        label = f"**{name}**, {'real' if WORKLOADS[name].is_real else 'simulated'}, {sum(sizes) / 1e6:,.0f} MB"
        for tool_name, result in results.items():
            rows.append([label, tool_name, *(figure(value) for value in result[:4]), result.round_trip])
            label = ""
        others = [result for tool_name, result in results.items() if tool_name in ("AGC", "MBGC")]
        others = others or [result for tool_name, result in results.items() if tool_name == "NAF -3"]
        if others:
            ours = results["slpack"]
            ratios += (f"{name} {ours.megabytes / min(other.megabytes for other in others)} "
                       f"{ours.pack / min(other.pack for other in others)} {ours.unpack / min(other.unpack for other in others)}\n")
    if ratios:
        plot("peers", "860,340", f"""$ratios << END\n{ratios}END
            set title 'slpack over the better of AGC and MBGC (NAF on mammal); below the line is a win'
            set xtics font ',10'; set style data histograms; set style fill solid; set key top center horizontal; set yrange [0:1.3<*]
            plot $ratios using 2:xtic(1) title 'size' lc '#4C78A8', '' using 3 title 'time to compress' lc '#F58518', \\
                 '' using 4 title 'time to decompress' lc '#54A24B', 1 notitle lc 'black'""")
    return table(["Input", "Tool", "MB", "Compress, s", "Peak MiB", "Decompress, s", "Round trip"], rows)


def budgets(bench: Bench) -> str:
    rows = []
    for name, memories in (("bacteria", ["256M"]), ("chrx", ["256M"]), ("isolates", ["256M"]), ("pangenome16", ["256M", "64M"]),
                           ("pangenome64", ["1G", "256M"]), ("mammal", ["1G", "256M"])):
        files = bench.workloads.files(name)
        bench.warm(files)
        for memory in memories:
            stats = bench.compress(files, f"--memory {memory}")
            unpacking = bench.time(f"{SLPACK} decompress -t 2 --tmp . --memory {memory} -c a.slp")
            bench.check_exact(files)
            figures = (bench.megabytes("a.slp"), stats["seconds"], stats["peak_mib"], unpacking.seconds, unpacking.peak_mib)
            rows.append([name, memory, *map(figure, figures)])
    return table(["Input", "Budget", "MB", "Compress, s", "Peak MiB", "Decompress, s", "Peak MiB"], rows)


def scaling(bench: Bench) -> str:
    rows = []
    for kind in ("pangenome64", "mammal"):
        files = bench.workloads.files(kind)
        total = sum(file.stat().st_size for file in files)
        bench.output(f"head -c {total // 10} <(cat {words(files)}) > tenth.fa")
        for label, inputs in ((f"a tenth of {kind}", [bench.scratch / "tenth.fa"]), (kind, files)):
            bench.warm(inputs)
            reading = bench.time(f"cat {words(inputs)}").seconds
            for threads in (1, 2):
                stats = bench.compress(inputs, f"--memory 256M -t {threads}")
                unpacking = bench.time(f"{SLPACK} decompress -t {threads} --tmp . --memory 256M -c a.slp").seconds
                speeds = [f"{figure(stats['input_bytes'] / 1e6 / seconds)} ({reading / seconds:.0%})" for seconds in (stats["seconds"], unpacking)]
                rows.append([label, threads, figure(stats["seconds"]), figure(stats["peak_mib"]), *speeds])
    return table(["Input", "Threads", "Compress, s", "Peak MiB", "Compress, MB/s", "Decompress, MB/s"], rows)
