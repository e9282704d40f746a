#!/usr/bin/env python3
"""Installs the peers, runs the benchmarks, and writes the tables and the chart into the docs.

usage: bench/run.py [PART...]
The parts are edits, book, growth, snapshots, memory, open, batches, others and languages. With
none named, all of them run. Each keeps its figures in target/bench/figures/, so that one can run
again alone, and so can one shape of `edits`, by its name. Needs Linux and Python 3.11; `others` and
`languages` also need what bindings/check needs.

BENCH_BOOK    A BC3 price book. Without it, `book` is left out.
BENCH_PYTHON  A Python environment to use. Packages that it lacks are installed into it.
"""

import gzip
import json
import os
import shutil
import subprocess
import sys
import time
import venv
from collections.abc import Callable
from decimal import Decimal
from functools import cache, partial
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PEERS, WORK, BUILT = ROOT / "bench/peers", ROOT / "target/bench", ROOT / "target/release"
FILES, FIGURES = WORK / "files", WORK / "figures"
PYTHON = Path(os.environ.get("BENCH_PYTHON", WORK / "venv")).absolute() / "bin/python"
MEASURE, COSTGRAPH = BUILT / "measure", BUILT / "costgraph"
VERSIONS = {"formualizer": "0.13.0", "ironcalc": "0.9.1", "ifcopenshell": "0.9.0.post1"}
SHAPES = ["tree", "flat", "shared", "deep", "realistic", "irregular", "formulas"]
LINES, WALLS = 1_000_000, 100_000
ENVIRONMENT = {
    **os.environ,
    "NODE_PATH": str(WORK / "node_modules"),
    "PYTHONPATH": str(WORK / "packages"),
    "PYO3_BUILD_EXTENSION_MODULE": "1",
}
Figures = dict[str, Any]


def run(*command: object, **variables: str) -> str:
    words = [str(word) for word in command]
    print(time.strftime("%X"), " ".join(words).replace(f"{ROOT}/", ""), file=sys.stderr)
    return subprocess.check_output(words, cwd=ROOT, env=ENVIRONMENT | variables, text=True)


@cache
def install(package: str) -> None:
    pinned = f"{package}=={VERSIONS[package]}" if package in VERSIONS else package
    run(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", pinned)


def build() -> None:
    for folder in (FILES, FIGURES):
        folder.mkdir(parents=True, exist_ok=True)
    if "BENCH_PYTHON" not in os.environ and not PYTHON.exists():
        venv.create(WORK / "venv", with_pip=True)
    run("cargo", "build", "--release", *(f"-pcostgraph-{it}" for it in ("bench", "cli", "python")))
    shutil.copytree(ROOT / "bindings/python/python", WORK / "packages", dirs_exist_ok=True)
    shutil.copy(BUILT / "lib_native.so", WORK / "packages/costgraph/_native.abi3.so")


def measure(*arguments: object, **variables: str) -> Any:
    return json.loads(run(MEASURE, *arguments, **variables))


def race(shape: str, lines: int, *engines: str) -> Any:
    """Each engine's last total is compared with the exact one, and a wrong one stops the part."""
    for peer in VERSIONS.keys() & engines:
        install(peer)
    return json.loads(run(PYTHON, PEERS / "race.py", MEASURE, FILES, shape, lines, *engines))


def edits(shape: str) -> Any:
    carbon = ["carbon"] if shape == "realistic" else []
    return race(shape, LINES, "rust", *carbon, "python", "formualizer")


def book() -> Any:
    install("formualizer")
    file, engines = Path(os.environ["BENCH_BOOK"]).absolute(), ("rust", "python", "formualizer")
    return json.loads(run(PYTHON, PEERS / "book.py", MEASURE, COSTGRAPH, file, *engines))


def growth() -> Figures:
    """Each work at a small and a large size."""
    works: dict[str, tuple[list[object], list[int]]] = {
        "element": (["element", 2 * WALLS], [50, 5000]),
        "type": (["selectors", "type", WALLS], [10, 1000]),
        "property": (["selectors", "property", WALLS], [10, 1000]),
        "cycles": (["cycles"], [10_000, LINES]),
    }
    return {
        work: {size: measure(*command, size) for size in sizes}
        for work, (command, sizes) in works.items()
    }


def memory() -> Figures:
    """The allocator is told to give freed memory back at once, so that only what is held counts."""
    strict = {"MIMALLOC_PURGE_DELAY": "0", "MIMALLOC_ALLOW_THP": "0"}
    return {
        shape: measure("memory", shape, LINES, 5000 * (shape == "realistic"), **strict)
        for shape in [*SHAPES, "carbon"]
    }


def whole_process(*command: object) -> tuple[dict[str, float], str]:
    start, words = time.perf_counter(), [str(word) for word in command]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as job:
        output = job.stdout.read() if job.stdout else ""
        _, status, usage = os.wait4(job.pid, 0)
    if status != 0:
        sys.exit(f"{command[0]} failed")
    return {"time": time.perf_counter() - start, "peak": usage.ru_maxrss * 1024}, output


def schedule(lines: int, geometry: int = 0) -> tuple[Path, Decimal]:
    """A `tree` that costgraph did not write, and its total. Both are kept for the next run."""
    file, maker = FILES / f"schedule-{lines}-{geometry}.ifc", PEERS / "make_schedule.py"
    total = file.with_suffix(".total")
    if not total.exists() or total.stat().st_mtime < maker.stat().st_mtime:
        total.write_text(run(PYTHON, maker, "tree", lines, file, geometry))
        # Or the system writes the file out while it is being timed.
        os.sync()
    return file, Decimal(total.read_text())


def opening() -> Figures:
    install("ifcopenshell")
    file, exact = schedule(LINES)
    command = (COSTGRAPH, "report", file, "--depth", 0, "--format", "json")
    ours, output = sorted(
        (whole_process(*command) for _ in range(5)), key=lambda it: it[0]["time"]
    )[2]
    if Decimal(json.loads(output)["schedules"][0]["total"]) != exact:
        sys.exit(f"costgraph does not give {exact}")
    peer, total = whole_process(PYTHON, PEERS / "ios_total.py", file)
    if abs(Decimal(total) / exact - 1) > Decimal("1e-9"):
        sys.exit(f"IfcOpenShell gives {total}, and the exact total is {exact}")
    return {
        "size": file.stat().st_size,
        "costgraph": ours,
        "ifcopenshell": peer,
        "first": measure("first", file),
        "save": measure("save", file),
        "geometry": measure("scan", schedule(8000, geometry=200 * LINES)[0]),
    }


def others() -> Figures:
    run("npm", "install", "--silent", "--prefix", WORK, "hyperformula@3.5.0")
    engines = ("rust", "hyperformula", "ironcalc")
    return {shape: race(shape, LINES // 10, *engines) for shape in ("tree", "realistic")}


def languages() -> Any:
    package = ROOT / "bindings/wasm"
    run("npm", "ci", "--silent", "--prefix", package)
    run("npm", "run", "--silent", "--prefix", package, "build")
    size = len(gzip.compress((package / "dist/costgraph.wasm").read_bytes()))
    return race("tree", LINES, "rust-by-code", "python", "wasm") | {"size": size}


PARTS: dict[str, Callable[[], Figures]] = {
    **{shape: partial(edits, shape) for shape in SHAPES},
    "book": book,
    "growth": growth,
    "snapshots": lambda: {it: measure("snapshots", it, LINES) for it in ("tree", "realistic")},
    "memory": memory,
    "open": opening,
    "batches": lambda: {work: measure(work, LINES) for work in ("reprice", "date")},
    "others": others,
    "languages": languages,
}


def main(asked: list[str]) -> None:
    parts = [part for word in asked or PARTS for part in (SHAPES if word == "edits" else [word])]
    if "BENCH_BOOK" not in os.environ and not asked:
        parts.remove("book")
    if not set(parts) <= set(PARTS) or ("book" in parts and "BENCH_BOOK" not in os.environ):
        sys.exit(__doc__)
    build()
    failed = []
    for part in parts:
        try:
            (FIGURES / f"{part}.json").write_text(json.dumps(PARTS[part](), indent=1))
        except subprocess.CalledProcessError:
            failed.append(part)
    install("matplotlib")
    print(run(PYTHON, ROOT / "bench/publish.py", FIGURES, ROOT / "docs"))
    if failed:
        sys.exit(f"These parts failed, and their tables are as they were: {', '.join(failed)}")


if __name__ == "__main__":
    main(sys.argv[1:])
