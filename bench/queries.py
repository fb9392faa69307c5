"""Queries on compressed text."""

import shlex

from harness import ROOT, SLPACK, Bench, figure, table

# A minisatellite in the pseudoautosomal region of chrx.
TANDEM_REPEAT = "X:303819-304250"


def query_row(bench: Bench, job: str) -> list[str]:
    timing = bench.time(f"{SLPACK} query {job} -t 2 --tmp . > answer || test $? = 1")
    answer = dict(line.split("\t")[:2] for line in (bench.scratch / "answer").read_text().splitlines())
    keys = ("equal", "count", "shortest", "windows", "length", "size", "engine")
    shown = ", ".join(f"{key} {answer[key]}" for key in keys if key in answer)
    return [f"`{job}`", shown, figure(timing.seconds), figure(timing.peak_mib)]


def longest_jobs(bench: Bench) -> list[str]:
    """Makes their operands, but for sampled.slp."""
    for strain in ("HS11286", "MGH78578"):
        bench.compress([path for path in bench.workloads.files("bacteria") if strain in path.name], archive=strain)
    bench.output(f"{SLPACK} generate fibonacci 90 --grammar -q -o F90")
    thue = ["A0 = 'a'", "B0 = 'b'", "C0 = 'c'"]
    for level in range(60):
        thue += [f"C{level + 1} = B{level}", f"B{level + 1} = A{level} C{level}", f"A{level + 1} = A{level} B{level} C{level}"]
    for name, rules in (("thue", thue), ("unary", [f"S = 'a' ^ {10**15}"])):
        (bench.scratch / "rules").write_text("\n".join(rules) + "\n")
        bench.output(f"{SLPACK} grammar import rules -q -o {name}")
    return ["common HS11286 MGH78578", "common HS11286 MGH78578 --memory 64M", "common HS11286 HS11286 --memory 64M",
            "palindromes HS11286 --complement", "squares HS11286",
            "palindromes sampled.slp --memory 256M", "squares sampled.slp --memory 256M",
            f"common F90:fibonacci90:1-{10**18} F90:fibonacci90:{2 * 10**18}", "common F90 thue", "palindromes F90", "squares F90",
            "squares thue", "sparse-periods unary"]


def queries(bench: Bench) -> str:
    chrx = bench.workloads.files("chrx")
    bench.compress(chrx, archive="sampled.slp")
    bench.compress(chrx, "-m lca", "lca.slp")
    bench.compress(bench.workloads.files("pangenome16"), archive="16.slp")
    bench.output(f"for n in 40 80; do {SLPACK} generate fibonacci $n --grammar -q -o F$n; done")
    jobs = ["equal sampled.slp lca.slp", "equal sampled.slp lca.slp --engine fingerprints --memory 4G",
            "match 16.slp:hap00#chrX:20000001-20010000 16.slp", f"periods sampled.slp:{TANDEM_REPEAT}",
            "periods sampled.slp", "match F40 F80", "equal F80 F80", "periods F80", "covers F80", "subsequence F80 abbab --window 12"]
    return table(["Query", "Answer", "Seconds", "Peak MiB"], [query_row(bench, job) for job in jobs + longest_jobs(bench)])


def break_even(bench: Bench) -> str:
    return bench.output(shlex.quote(str(ROOT / "build/bench/break_even")) + " .").rstrip()
