"""Threads, inputs that far outgrow the budget, and how time and scratch grow."""

import json
import subprocess

from harness import SLPACK, Bench, figure, table, words
from workloads import haplotypes


def threads(bench: Bench) -> str:
    rows = []
    for name in ("gonorrhoeae", "covid", "herd"):
        files = bench.workloads.files(name)
        bench.warm(files)
        one, two = (bench.compress(files, f"-t {count}") for count in (1, 2))
        bound = figure(two["work_seconds"] / two["span_seconds"])
        alone, both = (bench.time(f"{SLPACK} decompress -t {count} --tmp . -c a.slp", 3).seconds for count in (1, 2))
        rows.append([name, *map(figure, (one["seconds"], two["seconds"], one["seconds"] / two["seconds"])), bound, figure(alone / both)])
    return table(["Input", "One thread, s", "Two threads, s", "Speed-up", "Work over span", "Speed-up of decompress"], rows)


def out_of_core(bench: Bench) -> str:
    files = bench.workloads.files("herd")
    rows = []

    def add(job: str, command: str) -> None:
        timing = bench.time(f"{SLPACK} {command} -f -t 2 --tmp . --stats stats")
        stats: dict[str, float] = json.loads((bench.scratch / "stats").read_text())
        moved = [figure(stats[f"scratch_bytes_{way}"] / 1e6) for way in ("written", "read")]
        rows.append([job, figure(timing.seconds), figure(timing.peak_mib), *moved, figure(stats["scratch_wait_seconds"])])

    for job, flags in (("Compress in 256M", ""), ("The same, with `cache.direct_io`", "--set cache.direct_io=true")):
        bench.warm(files)
        add(job, f"compress --memory 256M {flags} -o a.slp {words(files)}")
    add("Restore the last haplotype", f"decompress -c a.slp {files[-1].stem}")
    bench.output(f"{SLPACK} verify -q a.slp --tmp .")
    for number in (0, 1):
        bench.compress(files[number : number + 1], archive=f"{number}.slp")
    add("Merge the first two", "merge 0.slp 1.slp -o a.slp")
    add("Append the second to the first", f"append 0.slp {words(files[1:2])}")
    return table(["Job", "Seconds", "Peak MiB", "Scratch written, MB", "Read, MB", "Waiting, s"], rows)


def growth(bench: Bench) -> str:
    rows = []

    def add(label: str, memory: str, feed: str | int) -> None:
        """`feed` is a command, or a number of haplotypes."""
        command = f"/usr/bin/time -f '%U %S %M' -o used {SLPACK} compress - -qf -o a.slp -t 2 --tmp . --memory {memory} --stats stats"
        if isinstance(feed, str):
            bench.output(f"{feed} | {command}")
        else:
            with subprocess.Popen(command, shell=True, cwd=bench.scratch, stdin=subprocess.PIPE) as process:
                assert process.stdin is not None
                process.stdin.writelines(part for _, part in haplotypes(bench.workloads, feed))
            if process.returncode != 0:
                raise subprocess.CalledProcessError(process.returncode, command)
        stats: dict[str, float] = json.loads((bench.scratch / "stats").read_text())
        user, system, peak = map(float, (bench.scratch / "used").read_text().split())
        figures = (stats["input_bytes"] / 1e6, bench.megabytes("a.slp"), user + system, stats["scratch_bytes_written"] / 1e6, peak / 1024)
        rows.append([label, memory, *map(figure, figures)])

    covid = bench.workloads.files("covid")
    for label, parts in (("a tenth of covid", 10), ("a third of covid", 3), ("covid", 1)):
        add(label, "128M", f"head -c {covid[0].stat().st_size // parts} {words(covid)}")
    for count in (4, 8, 16):
        add(f"{count} haplotypes", "256M", count)
    return table(["Input", "Budget", "Input, MB", "Archive, MB", "Processor, s", "Scratch written, MB", "Peak MiB"], rows)
