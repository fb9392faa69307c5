"""The papers' methods."""

import fileinput
import json
import os
import shutil
from pathlib import Path

from harness import ROOT, SLPACK, Bench, figure, plot, table, words

PUBLISHED = "--set grammar.cost=rotations"
NOT_BASES = bytes(set(range(256)) - set(b"ACGT"))


def count(value: float) -> str:
    return f"{value:,.0f}"


def generated(bench: Bench, arguments: str) -> list[Path]:
    name = arguments.replace(" ", "")
    bench.output(f"{SLPACK} generate {arguments} > ./{name}")
    return [bench.scratch / name]


def pylori_start(bench: Bench, bases: int) -> list[Path]:
    """The first bases of each of the five genomes."""
    genomes = [file for file in bench.workloads.files("bacteria") if "Pylori" in file.name and "contigs" not in file.name]
    text = b"".join(b"".join(file.read_bytes().splitlines()[1:])[: bases // len(genomes)] for file in genomes)
    (bench.scratch / "dna").write_bytes(text)
    return [bench.scratch / "dna"]


def methods(bench: Bench) -> str:
    text = bench.workloads.files("pylori")
    rows = []
    for flags in ("rytter", f"rytter-grouped {PUBLISHED}", "rytter-dp", "rytter-grouped", "rytter-grouped --set cache.size=2M", "treap",
                  "parallel", "lca", "repair", "sequitur", "recompression", "recompression-random"):
        stats = bench.compress(text, f"-m {flags}")
        bench.check_exact(text)
        faults = (stats["page_reads"] + stats["page_writes"]) / stats["factors"] if stats["factors"] else 0
        rows.append([f"`{flags}`", count(stats["rules"]), stats["height"], figure(stats["seconds"]), figure(faults) if faults else ""])
    if shutil.which("text_to_lz") and shutil.which("lz_to_grammar"):
        timing = bench.time(f"text_to_lz -o text.lz77 {words(text)} && lz_to_grammar text.lz77")
        rows.append(["Kempa and Langmead's parser and builder", "", "", figure(timing.seconds), ""])
    return table(["Method", "Rules", "Height", "Seconds", "Page reads and writes a factor"], rows)


def start_of(bench: Bench, name: str, letters: int) -> Path:
    """A file of a workload's first bases, without N."""
    path = bench.scratch / name
    with path.open("wb") as text, fileinput.input(bench.workloads.files(name), mode="rb") as lines:
        for line in lines:
            if text.tell() >= letters:
                break
            if not line.startswith(b">"):
                text.write(line.upper().translate(None, NOT_BASES)[: letters - text.tell()])
    return path


def parse_row(bench: Bench, text: Path, letters: int, mib: int, ways: tuple[str, ...] = ()) -> list[str]:
    """Exact LZ77 alone, as it chooses and in each of the other `ways`."""
    program = words([ROOT / "build/bench/lz77_parse", text])
    runs = {way: json.loads(bench.output(f"{program} {letters} {mib} {way}")) for way in ("chosen", *ways)}
    chosen = runs["chosen"]
    if any(run["factors"] != chosen["factors"] for run in runs.values()):
        raise RuntimeError(f"the ways to parse {text.name} disagree: {runs}")
    costs = [count(runs[way]["processor_seconds"] / letters * 1e9) if way in runs else "" for way in ("chosen", "sorting", "blocks")]
    return [text.name, count(letters / 1e6), str(mib), count(chosen["factors"]), figure(chosen["seconds"]),
            figure(chosen["processor_seconds"]), *costs, count(chosen["progress_error"])]


def external(bench: Bench) -> str:
    chrx, covid, mammal = (start_of(bench, name, letters) for name, letters in (("chrx", 64_000_000), ("covid", 16_000_000), ("mammal", 250_000_000)))
    parses = [parse_row(bench, text, millions * 10**6, 48, ("sorting", "blocks")) for text in (chrx, covid) for millions in (4, 16)]
    parses[2:2] = [parse_row(bench, chrx, 64_000_000, 48)]
    parses += [parse_row(bench, mammal, millions * 10**6, 224) for millions in (25, 250)]

    bench.output("(echo '>chromosome'; fold -w 60 mammal; echo) > mammal.fa")
    whole_chrx = bench.workloads.files("chrx")
    rows = []
    for label, files, memory in (("chrx", whole_chrx, "2G"), ("chrx", whole_chrx, "64M"), ("mammal, 250 Mbp", [bench.scratch / "mammal.fa"], "256M")):
        before = os.times()
        stats = bench.compress(files, f"-m rytter-grouped --memory {memory}")
        after = os.times()
        bench.check_exact(files)
        processor = after.children_user + after.children_system - before.children_user - before.children_system
        rows.append([label, memory, count(stats["factors"]), count(stats["rules"]), figure(stats["seconds"]), figure(processor),
                     figure(stats["construction_seconds"]), figure(stats["peak_mib"])])
    return "\n\n".join([
        table(["Text", "Mbp", "MiB", "Factors", "Seconds", "Processor seconds", "ns a base", "Sorting alone", "Blocks alone", "Progress error"], parses),
        table(["`rytter-grouped` on", "Budget", "Factors", "Rules", "Seconds", "Processor seconds", "Seconds of construction", "Peak MiB"], rows)])


def schedules(bench: Bench) -> str:
    dna = pylori_start(bench, 100_000)
    runs = [("`rytter`", dna, "-m rytter"), ("`treap`, sequential", dna, "-m treap --set grammar.schedule=sequential"), ("`treap`, grouped", dna, "-m treap")]
    for method in ("rytter-dp", "rytter-grouped"):
        runs += [(f"`{method}`, rotations", dna, f"-m {method} {PUBLISHED}"),
                 (f"`{method}`, page faults, no reuse", dna, f"-m {method} --set grammar.reuse=false"),
                 (f"`{method}`, page faults", dna, f"-m {method}")]
    rows = []
    for label, text, flags in runs:
        cells = []
        for cache in ("32K", "256K", "1M", "0"):
            stats = bench.compress(text, f"{flags} --set cache.direct_io=true --set cache.size={cache}")
            cells.append(f"{count(stats['page_reads'])} + {count(stats['page_writes'])}, {stats['construction_seconds'] or stats['seconds']:.2f} s")
        rows.append([label, count(stats["rotations"]), count(stats["nodes_created"]), *cells])
    return table(["Method", "Rotations", "Nodes created", "8 pages", "64 pages", "256 pages", "Everything"], rows)


def published(bench: Bench) -> str:
    texts = {"DNA": pylori_start(bench, 2_000_000), "Random": generated(bench, "random 2000000"),
             "Fibonacci": generated(bench, "fibonacci 38"), "Theorem 5.3": generated(bench, "worst-case 15")}
    flags = {"rytter": "rytter", "dp": f"rytter-dp {PUBLISHED}", "grouped": f"rytter-grouped {PUBLISHED}", "tuned": "rytter-grouped",
             "treap": "treap --set grammar.schedule=sequential", "treap grouped": "treap", "parallel": "parallel", "alone": "parallel -t 1", "lca": "lca"}
    stats = [{name: bench.compress(text, f"-m {flag}") for name, flag in flags.items()} for text in texts.values()]
    for run in (run for runs in stats for run in runs.values()):
        run["join_rotations"] = run["rotations"] - run["cut_rotations"]

    def row(label: str, paper: str, key: str, method: str, over: str = "", over_key: str = "") -> list[str]:
        if not over:
            return [label, paper, *(count(run[method][key]) for run in stats)]
        return [label, paper, *(figure(run[method][key] / run[over][over_key or key]) if run[over][over_key or key] else "-" for run in stats)]

    built = "construction_seconds"
    return table(["Measure", "Published", *texts], [
        row("Letters", "", "input_bytes", "rytter"),
        row("Factors", "", "factors", "rytter"),
        row("`rytter`: rules", "about 100 on Fibonacci", "rules", "rytter"),
        row("`rytter`: rules a factor", "about 2", "rules", "rytter", "rytter", "factors"),
        row("The same, for `rytter-grouped` as tuned", "", "rules", "tuned", "tuned", "factors"),
        row("`rytter`: height", "20 to 30", "height", "rytter"),
        row("Rotations, `rytter` over dp", "3 to 4", "rotations", "rytter", "dp"),
        row("The same, in joining factors alone", "3 to 4", "join_rotations", "rytter", "dp"),
        row("The same, in cutting them out", "", "cut_rotations", "rytter", "dp"),
        row("Time in memory, `rytter` over dp", "2 to 3", built, "rytter", "dp"),
        row("Time in memory, dp over grouped", "a little over 1", built, "dp", "grouped"),
        row("Rules, grouped over dp", "1", "rules", "grouped", "dp"),
        row("`treap`: height", "50 to 70", "height", "treap"),
        row("Rules, `treap` over `rytter`", "about 2", "rules", "treap", "rytter"),
        row("Time, `treap` sequential over grouped", "proposed", built, "treap", "treap grouped"),
        row("`parallel`: rounds", "34 to 56 on DNA and random", "rounds", "parallel"),
        row("Time, `parallel` on two threads over `rytter`", "below 1; very slow on Theorem 5.3", built, "parallel", "rytter"),
        row("The same, on one thread", "", built, "alone", "rytter"),
        row("Rules, `lca` over `rytter`", "0.97 to 0.98 on DNA", "rules", "lca", "rytter"),
        row("Whole time, `lca` over `rytter`", "the fastest", "seconds", "lca", "rytter"),
    ])


def adversarial(bench: Bench) -> str:
    papers = {"repair": (595, 206), "sequitur": (1139, 147), "recompression-random": (2086, 27), "recompression": (1489, 16),
              "repair balanced": (999, 44), "sequitur balanced": (1671, 34)}
    shapes: dict[tuple[str, int], tuple[int, int]] = {}
    lengths = (10, 25, 50, 100, 150, 200, 250)
    for n in lengths:
        text = generated(bench, f"adversarial {n}")
        for name in papers:
            bench.compress(text, f"-m {name.split()[0]}")
            if "balanced" in name:
                bench.output(f"{SLPACK} grammar balance -qf a.slp -o b.slp && mv b.slp a.slp")
            grammar = json.loads(bench.output(f"{SLPACK} grammar stats --json a.slp"))
            shapes[name, n] = grammar["rules"] + grammar["letters"], grammar["height"]

    script = "set multiplot layout 1,2; set key top left; set xlabel 'n'\n"
    for column, label in enumerate(("Size", "Depth")):
        data = "\n".join(" ".join(map(str, [n, *(shapes[name, n][column] for name in papers)])) for n in lengths)
        curves = ", ".join(f"${label} using 1:{i + 2} with linespoints title '{name}'" for i, name in enumerate(papers))
        script += f"${label} << END\n{data}\nEND\nset title '{label}'; plot {curves}\n"
    plot("adversarial", "900,380", script + "unset multiplot\n")
    rows = [[f"`{name}`", shapes[name, 200][0], paper[0], shapes[name, 200][1], paper[1]] for name, paper in papers.items()]
    return table(["Method", "Size", "Published", "Depth", "Published"], rows)
