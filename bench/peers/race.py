"""Times engines on one shape: change a rate, then read the grand total. Prints a JSON line.

usage: race.py MEASURE FOLDER SHAPE LINES ENGINE...
MEASURE is the path of that program, and FOLDER keeps the bills that it writes. The engines are
rust, rust-by-code, python, wasm and carbon (costgraph; the last adds carbon to `realistic`),
formualizer, ironcalc and hyperformula. Each gets the same bill and the same edits, and its last
total is compared with the exact one.
"""

import json
import random
import subprocess
import sys
import time
from decimal import Decimal
from functools import cache
from pathlib import Path

import engines
from engines import EDITS, ByRow, Lap
from sheets import exact_total, rate_count, sheet

PEERS = {
    "formualizer": engines.formualizer,
    "ironcalc": engines.ironcalc,
    "hyperformula": engines.hyperformula,
}


def written(measure: Path, folder: Path, shape: str, lines: int) -> Path:
    """The bill as IFC. It is written again only after `measure` has been rebuilt."""
    file = folder / f"{shape}-{lines}.ifc"
    if not file.exists() or file.stat().st_mtime < measure.stat().st_mtime:
        subprocess.run([measure, "write", shape, str(lines), file], check=True)
    return file


def lap(measure: Path, folder: Path, shape: str, lines: int, engine: str, edits: ByRow) -> Lap:
    if engine in PEERS:
        return PEERS[engine](sheet(shape, lines), edits)
    if engine in ("rust", "carbon"):
        built = shape if engine == "rust" else engine
        return engines.in_process([measure, "edit", built, lines], edits)
    file = written(measure, folder, shape, lines)
    prefix = "L" if shape in ("tree", "flat", "deep") else "R"
    by_code = [(f"{prefix}{at}", amount) for at, amount in edits]
    if engine == "rust-by-code":
        return engines.in_process([measure, "edit", file], by_code)
    return {"python": engines.python, "wasm": engines.wasm}[engine](file, by_code)


def race(measure: Path, folder: Path, shape: str, lines: int, names: list[str]) -> object:
    draw, rates = random.Random(1), rate_count(shape, lines)
    edits = [(draw.randrange(rates), Decimal(draw.randrange(1, 10**5)) / 100) for _ in range(EDITS)]
    after = cache(lambda count: exact_total(shape, lines, dict(edits[:count])))
    # Markups are rounded to ten places, and the peers' floats drift.
    rounding = lines * Decimal("1e-10") if shape in ("realistic", "irregular") else 0
    figures = {}
    for engine in names:
        start = time.perf_counter()
        done = lap(measure, folder, shape, lines, engine, edits)
        exact = after(len(done.times))
        if abs(Decimal(done.total) - exact) > (exact / 10**9 if engine in PEERS else rounding):
            sys.exit(f"{engine} gives {done.total} on {shape}, and the exact total is {exact}")
        figures[engine] = done.spread()
        print(f"  {engine}, {time.perf_counter() - start:.0f} s:", figures[engine], file=sys.stderr)
    return figures


if __name__ == "__main__":
    measure, folder, shape, lines, *names = sys.argv[1:]
    print(json.dumps(race(Path(measure), Path(folder), shape, int(lines), names)))
