"""Turns the figures of run.py into the tables and the chart of docs/performance.md.

usage: publish.py FIGURES_FOLDER DOCS_FOLDER
Each table replaces what stands between the page's `<!-- name -->` and `<!-- end -->`. One whose
figures are not in the folder stays as it is.
"""

import json
import math
import os
import platform
import re
import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from run import LINES, SHAPES, WALLS, Figures

ENGINES = {"rust": "costgraph, Rust", "python": "costgraph, Python", "formualizer": "Formualizer"}
RACE = "Rust | Python | Formualizer | Rust's lead | Python's lead"
Times = dict[str, float]


def duration(seconds: float) -> str:
    units = [(1, "s"), (1e-3, "ms"), (1e-6, "µs")]
    scale, unit = next((it for it in units if seconds >= it[0]), (1e-9, "ns"))
    return f"{digits(seconds / scale)} {unit}"


def digits(number: float) -> str:
    if number < 0.1:
        return f"{number:.{1 - math.floor(math.log10(number))}f}"
    return f"{number:,.{0 if number >= 100 else 1 if number >= 2 else 2}f}"


def megabytes(size: float) -> str:
    return f"{size / 1e6:,.0f} MB"


def spread(times: Times) -> str:
    """Work that is run only a few times has no percentile to speak of."""
    return duration(times["median"]) + (f" ({duration(times['p99'])})" * (times["count"] > 3))


def ratio(first: Times, second: Times) -> str:
    return f"{digits(first['median'] / second['median'])}×"


def table(head: str, rows: Iterable[Iterable[Any]]) -> str:
    lines = [f"| {head} |", "|---" * (head.count("|") + 1) + "|"]
    return "\n".join(lines + ["| " + " | ".join(map(str, row)) + " |" for row in rows])


def compared(*pairs: tuple[str, str, Figures]) -> str:
    def row(work: str, other: str, times: Figures) -> list[str]:
        ours, theirs = times["ours"], times["other"]
        return [work, spread(ours), other, spread(theirs), ratio(ours, theirs)]

    return table("Work | Time | Against | Its time | Ratio", (row(*pair) for pair in pairs))


def raced(times: Figures) -> list[str]:
    leads = [ratio(times["formualizer"], times[it]) for it in ("rust", "python")]
    return [*(spread(times[it]) for it in ENGINES), *leads]


def machine() -> str:
    processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    size = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    rust = subprocess.check_output(["rustc", "--version"], text=True).split()[1]
    name = f"{os.cpu_count()} cores of {processor[0] if processor else platform.machine()}"
    system = platform.freedesktop_os_release()["PRETTY_NAME"]
    row = [name, f"{size:.0f} GiB", system, rust, platform.python_version()]
    return table("Processor | Memory | System | Rust | Python", [row])


def edits(figures: Figures) -> str:
    carbon, money = figures["realistic"]["carbon"], figures["realistic"]["rust"]
    fewest = min(times["count"] for shape in figures.values() for times in shape.values())
    return (
        table(f"Shape | {RACE}", ([f"`{shape}`", *raced(figures[shape])] for shape in figures))
        + f"\n\nOn `carbon`, Rust takes {spread(carbon)}, which is {ratio(carbon, money)} its time"
        + f" on `realistic`.\nThe smallest sample is of {fewest} edits."
    )


def book(figures: Figures) -> str:
    return (
        f"*{figures['title']}* has {figures['concepts']:,} concepts and {figures['lines']:,} lines,"
        + f" of which {figures['uses']:,} use *{figures['name']}*.\n\n"
        + table(RACE, [raced(figures)])
    )


def others(figures: Figures) -> str:
    def row(shape: str) -> list[str]:
        ours, *peers = (figures[shape][it] for it in ("rust", "hyperformula", "ironcalc"))
        leads = ", ".join(ratio(peer, ours) for peer in peers)
        return [f"`{shape}`", *map(spread, (ours, *peers)), leads]

    return table("Shape | Rust | HyperFormula | IronCalc | Rust's leads", map(row, figures))


def languages(figures: Figures) -> str:
    times = [spread(figures[it]) for it in ("rust-by-code", "python", "wasm")]
    return (
        table("Rust | Python | WebAssembly under Node", [times])
        + f"\n\nThe WebAssembly module is {figures['size'] // 1000:,} kB gzipped."
    )


def growth(figures: Figures) -> str:
    def row(key: str, work: str, unit: str) -> list[str]:
        cells = [(f"{int(size):,} {unit}", spread(times)) for size, times in figures[key].items()]
        small, large = figures[key].values()
        return [work, *cells[0], *cells[1], ratio(large, small)]

    rows = [
        row("element", f"One quantity changes, among {2 * WALLS:,} elements", "live lines"),
        row("type", f"Open {WALLS:,} elements, selected by type", "selectors"),
        row("property", f"Open {WALLS:,} elements, selected by property", "selectors"),
        row("cycles", "Break one of many cycles", "lines"),
    ]
    return table("Work | With | Time | With | Time | Growth", rows)


def snapshots(figures: Figures) -> str:
    def row(shape: str, times: Figures) -> list[str]:
        alone, beside = times["alone"], (times["each frame"], times["each edit"])
        slowed = [f"{spread(it)}, {ratio(it, alone)}" for it in beside]
        return [f"`{shape}`", spread(times["taking"]), spread(alone), *slowed]

    head = "Shape | A snapshot | An edit alone | With 60 snapshots a second | With one after each"
    return table(head, (row(*it) for it in figures.items()))


def opening(figures: Figures) -> str:
    ours, peer = figures["costgraph"], figures["ifcopenshell"]
    both = [f"{duration(it['time'])}, {megabytes(it['peak'])}" for it in (ours, peer)]
    leads = [f"{digits(peer[it] / ours[it])}×" for it in ("time", "peak")]
    row = [megabytes(figures["size"]), *both, *leads]
    pairs = compared(
        ("The first edit by code", "The opening before it", figures["first"]),
        ("Save one edit", "A synced copy", figures["save"]),
        ("Open 200 MB that is 99% geometry", "A read and a `memchr` pass", figures["geometry"]),
    )
    return f"{table('File | costgraph | IfcOpenShell | Faster | Smaller', [row])}\n\n{pairs}"


def batches(figures: Figures) -> str:
    return compared(
        ("Every rate in one batch", "Building anew", figures["reprice"]),
        ("A new date that moves every line", "Building anew", figures["date"]),
    )


def memory(figures: Figures) -> str:
    def row(shape: str, held: Figures) -> list[str]:
        return [f"`{shape}`", f"{held['built'] / LINES:,.0f}", f"{held['peak'] / LINES:,.0f}"]

    edited = figures["realistic"]
    return (
        table("Shape | As built | Peak while building", (row(*it) for it in figures.items()))
        + f"\n\nAfter {edited['edits']:,} edits, with their undo, `realistic` holds"
        + f" {edited['edited'] / LINES:,.0f} bytes a line."
    )


def chart(figures: Figures, file: Path) -> None:
    figure = Figure(figsize=(8, 5.6), layout="constrained")
    axes = figure.subplots()
    colours = ["#14507a", "#5b9bc8", "#b8b2a7"]
    for place, (engine, colour) in enumerate(zip(ENGINES, colours, strict=True)):
        times = [shape[engine]["median"] for shape in figures.values()]
        rows = [row + (place - 1) * 0.27 for row in range(len(figures))]
        bars = axes.barh(rows, times, 0.25, color=colour, label=ENGINES[engine])
        axes.bar_label(bars, [duration(time) for time in times], padding=3, fontsize=8)
    axes.set(xscale="log", title="One edit to the new total, among a million lines")
    ticks = [10.0**power for power in range(-7, 1)]
    axes.set_xticks(ticks, ["100 ns", "1 µs", "10 µs", "100 µs", "1 ms", "10 ms", "100 ms", "1 s"])
    axes.set(xlim=(1e-7, 2), xlabel="Median time, on a logarithmic scale. Shorter is better.")
    axes.set_yticks(range(len(figures)), list(figures))
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(frameon=False, loc="outside lower center", ncols=len(ENGINES))
    figure.savefig(file, dpi=110)


TABLES: dict[str, Callable[[Figures], str]] = {
    "edits": edits,
    "book": book,
    "others": others,
    "languages": languages,
    "growth": growth,
    "snapshots": snapshots,
    "batches": batches,
    "open": opening,
    "memory": memory,
}


def publish(folder: Path, docs: Path) -> None:
    figures = {file.stem: json.loads(file.read_text()) for file in folder.glob("*.json")}
    if figures.keys() >= set(SHAPES):
        figures["edits"] = {shape: figures[shape] for shape in SHAPES}
        chart(figures["edits"], docs / "performance.png")
    texts = {part: TABLES[part](figures[part]) for part in TABLES if part in figures}
    page = (docs / "performance.md").read_text()
    for part, text in ({"machine": machine()} | texts).items():
        before, mark, rest = page.partition(f"<!-- {part} -->")
        if not mark:
            sys.exit(f"performance.md has no <!-- {part} --> to hold its table")
        page = f"{before}{mark}\n{text}\n{rest[rest.index('<!-- end -->') :]}"
        print(text, end="\n\n")
    (docs / "performance.md").write_text(page)


if __name__ == "__main__":
    publish(Path(sys.argv[1]), Path(sys.argv[2]))
