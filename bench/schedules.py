"""What the schedules cost and save, and checks on the published constructions."""

import math
import statistics
from pathlib import Path

from grammars import count, pylori_start
from harness import ROOT, Bench, figure, plot, table, words
from plain_rytter import count_rules

EXPONENTS = {"dp": 3.0, "grouped, subgroups of 10": 3.0, "grouped, auto": 1.8}
# The exponents are limits, so they are fitted to this many of the largest sizes.
FITTED = 4
COLLECTIONS = ("gonorrhoeae", "covid")
# About a quarter of each collection, with a quarter of a node cache of 2M.
START_BYTES = 600_000_000
SMALL_CACHE = "--memory 64M --set cache.size=512K"


def schedule_cost(bench: Bench) -> str:
    points: dict[str, list[tuple[int, float]]] = {name: [] for name in EXPONENTS}
    for line in bench.output(words([ROOT / "build/bench/schedule_cost"])).splitlines():
        name, pieces, seconds = line.split("\t")
        points[name].append((int(pieces), float(seconds)))
    script = "set logscale xy; set key top left; set xlabel 'Pieces, l'; set ylabel 'Seconds'; set format y '%g'; set yrange [1e-7:100]\n"
    curves, rows = [], []
    for number, (name, exponent) in enumerate(EXPONENTS.items(), 1):
        script += f"$d{number} << END\n" + "".join(f"{size} {taken}\n" for size, taken in points[name]) + "END\n"
        size, taken = points[name][-1]
        curves += [f"$d{number} with linespoints linecolor {number} pointtype 7 title '{name}'",
                   f"{taken} * (x / {size}) ** {exponent} linecolor {number} dashtype 2 title 'l^{exponent:g}' noenhanced"]
        logs = [(math.log(size), math.log(taken)) for size, taken in points[name][-FITTED:]]
        slope = statistics.linear_regression([x for x, _ in logs], [y for _, y in logs]).slope
        rows.append([name, f"{exponent:g}", f"{slope:.2f}", f"{points[name][-FITTED][0]:,} to {size:,}", figure(dict(points[name])[1024] * 1000)])
    plot("schedules", "700,420", script + "plot " + ", ".join(curves) + "\n")
    return table(["Schedule", "Exponent", "Measured", "Over l", "Milliseconds for l = 1,024"], rows)


def fault_cells(bench: Bench, text: Path, flags: str, is_timed: bool) -> list[str]:
    """Thousands of rules and of scratch pages moved, and seconds under direct I/O.

    The pages are counted on one thread and through the system's cache, where they repeat.
    """
    stats = bench.compress([text], f"{SMALL_CACHE} {flags} -t 1")
    pages = sum(stats[f"{kind}page_{way}"] for kind in ("", "literal_") for way in ("reads", "writes"))
    seconds = figure(bench.compress([text], f"{SMALL_CACHE} {flags} --set cache.direct_io=true")["seconds"]) if is_timed else ""
    return [count(stats["rules"] / 1000), count(pages / 1000), seconds]


def faults(bench: Bench) -> str:
    for name in COLLECTIONS:
        bench.output(f"head -c {START_BYTES} <(cat {words(bench.workloads.files(name))}) > {name}.fa")
    runs = [(tree, schedule, cost, "auto") for tree in ("avl", "treap") for schedule in ("sequential", "dp", "grouped") for cost in ("rotations", "page_faults")]
    # Groups of a fixed size end anywhere in a page.
    runs.insert(6, ("avl", "grouped", "page_faults", "100"))
    rows = []
    for run in runs:
        flags = " ".join(f"--set grammar.{key}={value}" for key, value in zip(("tree", "schedule", "cost", "group_size"), run))
        rows.append([*run, *(cell for name in COLLECTIONS for cell in fault_cells(bench, bench.scratch / f"{name}.fa", flags, run[0] == "avl"))])
    return table(["Tree", "Schedule", "Cost", "Group", *(label for name in COLLECTIONS for label in (f"{name}: rules", "pages", "seconds"))], rows)


def rule_count(bench: Bench) -> str:
    rows = []
    for bases in (50_000, 200_000):
        text = pylori_start(bench, bases)
        ours, plain = bench.compress(text, "-m rytter")["rules"], count_rules(text[0].read_bytes())
        rows.append([count(bases), count(ours), count(plain), figure(ours / plain)])
    return table(["Bases", "`rytter`", "The plain construction", "Ratio"], rows)
