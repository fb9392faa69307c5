"""Runs the named sections of the benchmarks, or all, and puts each result into docs/benchmarks.md."""

import argparse
import re
import tempfile
from collections.abc import Callable
from pathlib import Path

import access
import advice
import doors
import grammars
import picture
import queries
import scale
import schedules
import search
import sizes
from harness import ROOT, Bench
from workloads import Workloads

SECTIONS: dict[str, Callable[[Bench], str]] = {
    "collections": sizes.collections,
    "peers": sizes.peers,
    "budgets": sizes.budgets,
    "threads": scale.threads,
    "out-of-core": scale.out_of_core,
    "growth": scale.growth,
    "advice": advice.advice,
    "access": access.access,
    "search": search.search,
    "doors": doors.doors,
    "queries": queries.queries,
    "break-even": queries.break_even,
    "methods": grammars.methods,
    "external": grammars.external,
    "schedules": grammars.schedules,
    "schedule-cost": schedules.schedule_cost,
    "faults": schedules.faults,
    "published": grammars.published,
    "rule-count": schedules.rule_count,
    "adversarial": grammars.adversarial,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run.sh", description=__doc__)
    parser.add_argument("data", metavar="DATA_FOLDER", type=Path, help="for the workloads and scratch files")
    parser.add_argument("sections", metavar="SECTION", nargs="*", help=", ".join(SECTIONS))
    parser.add_argument("--genomes", metavar="FOLDER", type=Path, action="append", default=[],
                        help="measure the files under FOLDER beside the peers, and only print the table")
    arguments = parser.parse_intermixed_args()
    for name in set(arguments.sections) - SECTIONS.keys():
        parser.error(f"{name} is not one of {', '.join(SECTIONS)}")
    workloads = Workloads(arguments.data.resolve())
    for folder in arguments.genomes:
        with tempfile.TemporaryDirectory(dir=workloads.root) as scratch:
            print(sizes.own_genomes(Bench(workloads, Path(scratch)), folder.resolve()), flush=True)

    page = ROOT / "docs/benchmarks.md"
    for name in arguments.sections or ([] if arguments.genomes else SECTIONS):
        with tempfile.TemporaryDirectory(dir=workloads.root) as scratch:
            result = SECTIONS[name](Bench(workloads, Path(scratch)))
        print(result, flush=True)
        before, start, _, end, after = re.split(f"(<!-- /?{name} -->)", page.read_text())
        page.write_text(f"{before}{start}\n{result}\n{end}{after}")
        if name in ("collections", "peers"):
            picture.draw_peers(page.read_text())


if __name__ == "__main__":
    main()
