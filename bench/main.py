"""Runs the named sections of the benchmarks, or all, and puts each result into docs/benchmarks.md."""

import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import access
import grammars
import sizes
from harness import ROOT, Bench
from workloads import Workloads

SECTIONS: dict[str, Callable[[Bench], str]] = {
    "peers": sizes.peers,
    "budgets": sizes.budgets,
    "scaling": sizes.scaling,
    "access": access.access,
    "queries": access.queries,
    "break-even": access.break_even,
    "methods": grammars.methods,
    "external": grammars.external,
    "schedules": grammars.schedules,
    "published": grammars.published,
    "adversarial": grammars.adversarial,
}


def main(arguments: list[str]) -> None:
    if not arguments or not set(arguments[1:]) <= SECTIONS.keys():
        sys.exit(f"usage: bench/run.sh DATA_FOLDER [SECTION...], where a section is one of {', '.join(SECTIONS)}")
    workloads = Workloads(Path(arguments[0]).resolve())
    page = ROOT / "docs/benchmarks.md"
    for name in arguments[1:] or SECTIONS:
        with tempfile.TemporaryDirectory(dir=workloads.root) as scratch:
            result = SECTIONS[name](Bench(workloads, Path(scratch)))
        print(result, flush=True)
        before, start, _, end, after = re.split(f"(<!-- /?{name} -->)", page.read_text())
        page.write_text(f"{before}{start}\n{result}\n{end}{after}")


if __name__ == "__main__":
    main(sys.argv[1:])
