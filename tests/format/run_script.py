"""Listed runs, and the scripts that copy them."""

from typing import NamedTuple

from adaptive import Adaptive
from container import Page
from fields import check, numbers

HIDES = 128  # In a mark.
ADD, JUMP, PASS, SHIFT, SHIFT_END, MOVE_BEGIN, MOVE_END, COPIED = range(8)
LETTERS, COMPLEMENTS = b"ACGTURYKMBVDH", b"TGCAAYRMKVBHD"
COMPLEMENT = bytes.maketrans(LETTERS + LETTERS.lower(), COMPLEMENTS + COMPLEMENTS.lower())


class Run(NamedTuple):
    begin: int
    end: int
    mark: int


def listed_runs(page: Page) -> list[Run]:
    gaps, end, runs = numbers(page.columns, 0), page.start, []
    for gap, less, mark in zip(gaps, numbers(page.columns, 2), page.columns[4] or bytes(len(gaps)), strict=True):
        end += gap + less + 1
        runs.append(Run(end - less - 1, end, mark))
    return runs


def image(run: Run, offset: int, step: int) -> Run:
    if step > 0:
        return Run(offset + run.begin, offset + run.end, run.mark)
    return Run(offset - run.end, offset - run.begin, run.mark & HIDES | COMPLEMENT[run.mark % HIDES])


def scripted_runs(code: Adaptive, count: int, pages: list[Page]) -> list[Run]:
    """`pages` are the sources, of which the first has the script."""
    sources = [listed_runs(page) for page in pages]
    runs: list[Run] = []
    source: list[Run] = []
    last, end, listed_end = COPIED, pages[0].start, pages[0].start
    added = i = offset = begin_move = end_move = 0
    step = 1  # -1 if reversed.
    while len(runs) < count:
        action = code.bits(3, "A", last)
        v = code.whole("V", action)
        if action >= SHIFT:
            v = -(v + 1) // 2 if v % 2 else v // 2
        if action == ADD:
            for _ in range(v):
                runs.append(image(sources[0][added], end - listed_end, 1))
                end, listed_end, added = runs[-1].end, sources[0][added].end, added + 1
        elif action == JUMP:
            source, i, step = sources[code.whole("S")], code.whole("I"), -1 if code.bit("R") else 1
            offset = end + v - image(source[i], 0, step).begin
        elif action == PASS:
            i += v * step
        elif action == SHIFT:
            offset += v
        elif action == SHIFT_END:
            offset, begin_move = offset + v, begin_move - v
        elif action == MOVE_BEGIN:
            begin_move += v
        else:
            check(action == MOVE_END, "an edit is known")
            end_move += v
        n = code.whole("N") + 1 if code.bit("C", action) else 0
        last = COPIED if n else action
        for _ in range(n):
            check(0 <= i < len(source), "a copied run is in its source")
            run = image(source[i], offset, step)
            end = run.end + end_move
            runs.append(Run(run.begin + begin_move, end, run.mark))
            i, begin_move, end_move = i + step, 0, 0
    check(len(runs) == count, "a script gives its count of runs")
    return runs
