"""Using an archive: regions, append, merge, parity and repair."""

import random
import shutil
from collections.abc import Iterable, Iterator

from harness import SLPACK, Bench, figure, table, words

# Our job, what it is set against, the figure of each, and their unit.
Pair = tuple[str, str, float, float, str]


def regions(bench: Bench, count: int) -> list[str]:
    records = [line.split("\t") for line in bench.output(f"{SLPACK} list --records a.slp").splitlines()]
    lots = random.Random(1)
    chosen = lots.choices(records, [int(length) for _, _, length in records], k=count)
    starts = [(name, lots.randrange(1, int(length) - 1000)) for _, name, length in chosen]
    return [f"{name}:{start}-{start + 999}" for name, start in starts]


def versions(bench: Bench) -> list[float]:
    """The first and the last of 10,000 versions of 20 kb, each the one before with two substitutions."""
    lots = random.Random(1)
    bases = lots.choices("ACGT", k=20_000)
    with (bench.scratch / "versions.fa").open("w") as file:
        for number in range(10_000):
            file.write(f">v{number}\n{''.join(bases)}\n")
            for at in lots.sample(range(len(bases)), 2):
                bases[at] = lots.choice("ACGT".replace(bases[at], ""))
    bench.compress([bench.scratch / "versions.fa"])
    return bench.median_seconds([[f"{SLPACK} extract a.slp {name}"] * 30 for name in ("v9999", "v0")])


def reading(bench: Bench, name: str) -> Iterator[Pair]:
    if not shutil.which("samtools") or not shutil.which("bgzip"):
        return
    files = bench.workloads.files(name)
    bench.compress(files)
    bench.compress(files, "--best", "best.slp")
    wanted = regions(bench, 1000)
    (bench.scratch / "regions").write_text("\n".join(wanted) + "\n")
    bench.output(f"cat {words(files)} | bgzip -@ 2 > all.fa.gz && samtools faidx all.fa.gz")
    bench.output(f"cmp <({SLPACK} extract a.slp -n 60 -r regions) <(samtools faidx all.fa.gz -n 60 -r regions)")
    programs = [f"{SLPACK} extract -t 2 a.slp", "samtools faidx all.fa.gz", f"{SLPACK} extract -t 2 best.slp"]
    for job, arguments in (("One 1 kb region", wanted[:200]), ("1,000 regions", ["-r regions"] * 11)):
        ours, theirs, best = bench.median_seconds([[f"{program} {argument}" for argument in arguments] for program in programs])
        yield job, "samtools on BGZF", ours * 1000, theirs * 1000, "ms"
        yield "The same, after `--best`", "the default", best * 1000, ours * 1000, "ms"


def growing(bench: Bench, name: str) -> Iterator[Pair]:
    files = bench.workloads.files(name)
    bench.warm(files)
    whole = bench.compress(files)["seconds"]
    bench.compress(files[:-1], archive="most.slp")
    for shard in range(4):
        bench.compress(files[len(files) * shard // 4 : len(files) * (shard + 1) // 4], archive=f"shard{shard}.slp")
    for job, command in (("Append the last sample", f"cp most.slp grown.slp; {SLPACK} append grown.slp {words(files[-1:])}"),
                         ("Merge four shards", f"{SLPACK} merge -f -o grown.slp shard?.slp")):
        yield job, "compressing all", bench.time(f"{command} -t 2 --tmp .", 3).seconds, whole, "s"
        bench.check_exact(files, "grown.slp")
        yield "Its size", "the same", bench.megabytes("grown.slp"), bench.megabytes("a.slp"), "MB"


def mending(bench: Bench, name: str) -> Iterator[Pair]:
    files = bench.workloads.files(name)
    bench.warm(files)
    bare, guarded = bench.compress(files), bench.compress(files, "--parity 2", "guarded.slp")
    yield "Compress with `--parity 2`", "without", guarded["seconds"], bare["seconds"], "s"
    yield "Its size", "the same", bench.megabytes("guarded.slp"), bench.megabytes("a.slp"), "MB"
    (bench.scratch / "hurt.slp").write_bytes(bytes(4096) + (bench.scratch / "guarded.slp").read_bytes()[4096:])
    repairing, verifying = (bench.time(f"{SLPACK} {job} -t 2 --tmp .", 3).seconds for job in ("repair -f hurt.slp -o fixed.slp", "verify guarded.slp"))
    bench.output("cmp fixed.slp guarded.slp")
    yield "Repair its first sector", "`verify`", repairing, verifying, "s"


def access(bench: Bench) -> str:
    rows: list[list[str]] = []

    def add(name: str, pairs: Iterable[Pair]) -> None:
        for number, (job, other, ours, theirs, unit) in enumerate(pairs):
            rows.append(["" if number else name, job, f"{figure(ours)} {unit}", other, f"{figure(theirs)} {unit}", f"{ours / theirs:.2f}"])

    add("gonorrhoeae", [*growing(bench, "gonorrhoeae"), *mending(bench, "gonorrhoeae")])
    add("chrx", reading(bench, "chrx"))
    add("pangenome16", reading(bench, "pangenome16"))
    add("pangenome64", growing(bench, "pangenome64"))
    last, first = versions(bench)
    add("10,000 versions", [("Extract the last", "the first", last * 1000, first * 1000, "ms")])
    return table(["Archive", "Job", "slpack", "Against", "", "Ratio"], rows)
