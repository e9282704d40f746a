"""Gives each engine a list of edits, and times each from the change to the new total."""

import gc
import json
import subprocess
import time
from collections.abc import Callable, Iterable
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from layout import Sheet

SECONDS, EDITS = 5, 5000
HERE = Path(__file__).parent
ByRow = list[tuple[int, Decimal]]
ByCode = list[tuple[str, Decimal]]


class Lap(NamedTuple):
    """The times of the edits that an engine got through, and its total after them."""

    times: list[float]
    total: Any

    def spread(self) -> dict[str, float]:
        times, count = sorted(self.times), len(self.times)
        return {"median": times[count // 2], "p99": times[count * 99 // 100], "count": count}


def in_python(
    change: Callable[..., Any], read: Callable[[], Any], edits: Iterable[tuple[Any, ...]]
) -> Lap:
    # What built the bill is not for the collector to visit while the clock runs.
    gc.freeze()
    total, times, end = read(), [], time.perf_counter() + SECONDS
    for edit in edits:
        start = time.perf_counter()
        change(*edit)
        total = read()
        times.append(time.perf_counter() - start)
        if start > end:
            break
    return Lap(times, total)


def in_process(command: Iterable[object], *job: object) -> Lap:
    words, text = [str(word) for word in command], json.dumps([*job, SECONDS], default=str)
    return Lap(*json.loads(subprocess.check_output(words, input=text, text=True)))


def python(file: Path, edits: ByCode) -> Lap:
    import costgraph

    document = costgraph.open(file)
    document.item(edits[0][0])
    return in_python(document.set_rate, document.total, edits)


def wasm(file: Path, edits: ByCode) -> Lap:
    return in_process(["node", HERE / "wasm.mjs", file], edits)


def workbook(sheet: Sheet) -> Any:
    """Formualizer's, with the bill on the sheet S."""
    import formualizer

    book = formualizer.Workbook()
    book.add_sheet("S")
    book.set_changelog_enabled(False)
    for place, cells in enumerate(sheet.columns, 1):
        fill = book.set_formulas_batch if isinstance(cells[0], str) else book.set_values_batch
        fill("S", 1, place, [[cell] for cell in cells])
    return book


def formualizer(sheet: Sheet, edits: ByRow, book: Any = None) -> Lap:
    book = workbook(sheet) if book is None else book

    def total() -> Any:
        book.evaluate_all()
        return book.get_value("S", *sheet.total)

    cells = (("S", at + 1, sheet.edited, float(amount)) for at, amount in edits)
    return in_python(book.set_value, total, cells)


def ironcalc(sheet: Sheet, edits: ByRow) -> Lap:
    import ironcalc

    book = ironcalc.create("S", "en", "UTC", "en")
    for place, column in enumerate(sheet.columns, 1):
        for row, cell in enumerate(column, 1):
            book.set_user_input(0, row, place, str(cell))

    def total() -> Any:
        book.evaluate()
        return book.get_cell_value(0, *sheet.total)

    cells = ((0, at + 1, sheet.edited, str(amount)) for at, amount in edits)
    return in_python(book.set_user_input, total, cells)


def hyperformula(sheet: Sheet, edits: ByRow) -> Lap:
    command = ["node", "--max-old-space-size=12000", HERE / "hyperformula.js"]
    return in_process(command, *sheet, [(at, float(amount)) for at, amount in edits])
