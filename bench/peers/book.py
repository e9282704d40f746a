"""Times an edit of the most used resource in a BC3 price book. Prints a JSON line.

usage: book.py MEASURE COSTGRAPH BOOK.bc3 ENGINE...
The engines are rust, python and formualizer. Each one's last total, and every rate in Formualizer,
is compared with what the command COSTGRAPH gives for a copy of the book with the last price in it.
"""

import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

import engines
from layout import Sheet

Item = dict[str, Any]
# A float that should lie on half a cent is as often just below it, and ROUND then goes the wrong
# way. So each quantity and percentage is made larger by this much, which costs the sheet no work.
NUDGE = 1 + 2e-14
LOADED = "+CI"


def walk(items: list[Item]) -> Iterator[Item]:
    """Children come before their parent."""
    stack, order = list(items), []
    while stack:
        order.append(stack.pop())
        stack.extend(order[-1].get("items", []))
    return reversed(order)


def rounded(formula: str, places: int | None) -> str:
    return formula if places is None else f"ROUND({formula},{places})"


class Book:
    """The sheet has the resources' prices in A, the lines' quantities in B and their amounts in C.

    D has a cell for each built-up concept, each chapter and each rate with indirect costs.
    """

    def __init__(self, estimate: Item, rows: dict[str, Item]) -> None:
        self.rows, self.default = rows, estimate["settings"].get("rounding", {})
        roots = [schedule.get("items", []) for schedule in estimate["schedules"]]
        self.items = {item["code"]: item for items in roots for item in walk(items)}
        self.concepts = [item["code"] for items in roots[1:] for item in items]
        self.resources = [it for it in self.concepts if "items" not in self.items[it]]
        parents = [item for item in self.items.values() if "items" in item]
        self.cells = {code: ("A", row) for row, code in enumerate(self.resources, 1)}
        self.cells |= {item["code"]: ("D", row) for row, item in enumerate(parents, 1)}
        self.quantities: list[float] = []
        self.amounts: list[str] = []
        sums = [self.sum_of(item) for item in parents]
        prices = [float(rows[code]["rate"] or 0) for code in self.resources]
        total = (self.cells[roots[0][0]["code"]][1], 4)
        self.sheet = Sheet([prices, self.quantities, self.amounts, sums], 1, total)

    def cell(self, code: str) -> str:
        return "{}{}".format(*self.cells[code])

    def places(self, item: Item, figure: str) -> Any:
        return item.get("rounding", self.default).get(figure)

    def rate(self, line: Item) -> str:
        """What a line takes from its concept, which is nudged too if it may lose places here."""
        if "link" not in line:
            return str(self.rows[line["code"]]["rate"])
        concept, places = self.items[line["link"]], self.places(line, "rate")
        given = [self.places(it, "amount") for it in concept.get("items", [])]
        loses = places is not None and any((it or 0) > places for it in given)
        return rounded(self.cell(concept["code"]) + f"*{NUDGE}" * loses, places)

    def sum_of(self, parent: Item) -> str:
        if parent["code"].endswith(LOADED):
            direct, markup = parent["items"]
            factor = (1 + float(self.rows[markup["code"]]["rate"]) / 100) * NUDGE
            return f"={rounded(f'{self.rate(direct)}*{factor}', self.places(markup, 'amount'))}"
        above: dict[str, int] = {}
        for line in parent["items"]:
            self.amounts.append(f"={self.amount(line, above)}")
            above[line["code"]] = len(self.amounts)
        return f"=SUM(C{min(above.values())}:C{len(self.amounts)})"

    def amount(self, line: Item, above: dict[str, int]) -> str:
        """The formula of the next row. `above` has the rows of the lines before it."""
        row, figures = len(self.amounts) + 1, self.rows[line["code"]]
        number = float(figures["quantity"] or 1)
        if "items" in line:
            price = self.cell(line["code"])
        elif "markup" in line:
            number = float(figures["rate"]) / 100
            price = f"SUM(C{min(above.values())}:C{row - 1})" if above else "0"
        elif base := re.fullmatch(r"total\((.*)\) / 100", str(line.get("quantity"))):
            runs = re.sub(r'"([^"]*)"|([^:, ]+)', lambda it: f"C{above[it[1] or it[2]]}", base[1])
            number = float(figures["rate"])
            price = rounded(f"SUM({runs})/{100 / NUDGE}", self.places(line, "quantity"))
        else:
            price = self.rate(line)
        self.quantities.append(number * NUDGE)
        return rounded(f"{price}*B{row}", self.places(line, "amount"))

    def most_used(self) -> tuple[str, int]:
        """Percentages aside."""
        links = (item.get("link", "%") for item in self.items.values())
        resources = {code for code in self.resources if not re.search("[%&]", code)}
        return Counter(code for code in links if code in resources).most_common(1)[0]


def priced(costgraph: str, file: Path) -> tuple[Decimal, dict[str, Item]]:
    report = json.loads(subprocess.check_output([costgraph, "report", file, "--format", "json"]))
    rows = {row["code"]: row for schedule in report["schedules"] for row in schedule["items"]}
    return Decimal(report["schedules"][0]["total"]), rows


def agree(what: str, found: Any, exact: Decimal) -> None:
    if abs(Decimal(found) - exact) > abs(exact) / 10**12:
        sys.exit(f"{what} is {found}, and should be {exact}")


def race(measure: str, costgraph: str, file: Path, names: list[str], copy: Path) -> object:
    def save(*command: str | Path) -> None:
        copy.unlink(missing_ok=True)
        subprocess.run([costgraph, *command, copy], check=True, capture_output=True)

    save("convert", file)
    book = Book(json.loads(copy.read_text()), priced(costgraph, file)[1])
    (code, uses), draw = book.most_used(), random.Random(1)
    cents = int(Decimal(book.rows[code]["rate"]) * 100)
    offers = range(cents // 2, cents * 2 + 2)
    prices = [Decimal(draw.choice(offers)) / 100 for _ in range(engines.EDITS)]
    by_code = [(code, price) for price in prices]
    by_row = [(book.resources.index(code), price) for price in prices]
    concepts = sum(not code.endswith(LOADED) for code in book.concepts)
    figures: Item = {"concepts": concepts, "lines": len(book.amounts), "uses": uses}
    figures |= {"title": next(iter(book.rows.values()))["name"], "name": book.rows[code]["name"]}
    for engine in names:
        workbook: Any = engines.workbook(book.sheet) if engine == "formualizer" else None
        if engine == "formualizer":
            lap = engines.formualizer(book.sheet, by_row, workbook)
        elif engine == "python":
            lap = engines.python(file, by_code)
        else:
            lap = engines.in_process([measure, "edit", file], by_code)
        save("edit", file, "--set", f"{code}:rate={prices[len(lap.times) - 1]}", "-o")
        total, rows = priced(costgraph, copy)
        agree(f"The total in {engine}", lap.total, total)
        for concept in book.concepts if workbook is not None else []:
            column, row = book.cells[concept]
            found = workbook.get_value("S", row, "ABCD".index(column) + 1)
            agree(f"{concept} in {engine}", found, Decimal(rows[concept]["rate"] or 0))
        figures[engine] = lap.spread()
    return figures


if __name__ == "__main__":
    measure, costgraph, file, *names = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        print(json.dumps(race(measure, costgraph, Path(file), names, Path(folder, "book.json"))))
