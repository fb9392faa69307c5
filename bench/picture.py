"""Draws slpack beside AGC and MBGC, from the page's own tables, so that the two cannot disagree."""

import re

from harness import plot

MEASURES = {"size": ("MB", "#4C78A8"), "time to compress": ("Compress, s", "#F58518"), "time to decompress": ("Decompress, s", "#54A24B")}
Row = dict[str, str]


def rows_by_input(page: str) -> dict[str, list[Row]]:
    inputs: dict[str, list[Row]] = {}
    for body in re.findall(r"<!-- (?:collections|peers) -->\n(.*?)\n<!-- /", page, re.DOTALL):
        header, _, *lines = ([cell.strip() for cell in line.split("|")[1:-1]] for line in body.splitlines())
        for cells in lines:
            if cells[0]:
                rows = inputs[cells[0]] = []
            rows.append(dict(zip(header, cells)))
    return inputs


def draw_peers(page: str) -> None:
    data = ""
    for label, rows in rows_by_input(page).items():
        peers = [row for row in rows if row["Tool"].startswith(("AGC", "MBGC"))]
        if peers:
            name, kind, *_ = label.replace("*", "").split(", ")
            figures = ([float(row[column].replace(",", "")) for row in (rows[0], *peers)] for column, _ in MEASURES.values())
            data += f'"{name}\\n{kind}" ' + " ".join(str(ours / min(theirs)) for ours, *theirs in figures) + "\n"
    bars = [f"$ratios using {number}:xtic(1) title '{title}' lc '{colour}'" for number, (title, (_, colour)) in enumerate(MEASURES.items(), 2)]
    if data:
        plot("peers", "1000,360", f"""$ratios << END\n{data}END
            set title "slpack's default over the best run of AGC or MBGC, in any mode; below the line is a win"
            set xtics font ',10'; set style data histograms; set style fill solid; set key top right horizontal; set yrange [0:1.3<*]
            plot {", ".join(bars)}, 1 notitle lc 'black'""")
