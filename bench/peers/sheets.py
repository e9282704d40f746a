"""The shapes as spreadsheets, and their exact totals after any edits."""

from decimal import Decimal

import irregular
from layout import Column, Sheet
from make_schedule import SHARED_RATES, quantity, rate

HALF, QUARTER = Decimal("0.5"), Decimal("0.25")
SITE_OVERHEAD, OVERHEAD_AND_PROFIT = Decimal("0.12"), Decimal("1.08") * Decimal("1.05")
WAGE, HEIGHT = Decimal(32), Decimal("2.7")


def rate_count(shape: str, lines: int) -> int:
    """How many rates there are to edit."""
    built_up = {"realistic": lines // 100, "irregular": irregular.resource_count(lines)}
    return (built_up | {"shared": SHARED_RATES, "formulas": SHARED_RATES}).get(shape, lines)


def sums(column: str, count: int, width: int) -> list[str]:
    ends = ((at + 1, min(at + width, count)) for at in range(0, count, width))
    return [f"=SUM({column}{first}:{column}{last})" for first, last in ends]


def add_sections(columns: list[Column], width: int, below: str) -> None:
    """Adds levels of subtotals over the column `below`, until one cell holds the total."""
    count = len(columns[ord(below) - ord("A")])
    while count > 1:
        columns.append(sums(below, count, width))
        below, count = chr(ord("A") + len(columns) - 1), len(columns[-1])


def plain(shape: str, lines: int) -> Sheet:
    rows = range(1, lines + 1)
    own_rates: Column = [float(rate(row - 1)) for row in rows]
    columns: list[Column] = [
        [f"=D{(row - 1) % SHARED_RATES + 1}" for row in rows] if shape == "shared" else own_rates,
        [float(quantity(row - 1)) for row in rows],
        [f"=A{row}*B{row}" for row in rows],
    ]
    if shape == "shared":
        columns.append(own_rates[:SHARED_RATES])
    if shape == "deep":
        columns.append(["=C1"] + [f"=D{row - 1}+C{row}" for row in rows[1:]])
    else:
        add_sections(columns, lines if shape == "flat" else 10, "C")
    return Sheet(columns, 4 if shape == "shared" else 1, (len(columns[-1]), len(columns)))


def realistic(lines: int) -> Sheet:
    """The bill of `src/realistic.rs`. It keeps only the category that is marked up."""
    count, rows = rate_count("realistic", lines), range(1, lines + 1)

    def build_ups(parts: str) -> list[str]:
        return [f"=0.5*{parts}{at + 1}+0.25*{parts}{(at + 1) % count + 1}" for at in range(count)]

    def line(row: int, linked: str, own: str) -> str:
        if row % 2:
            return f"={linked}{(row - 1) // 2 % count + 1}*G{row}"
        scale = {2: f"2*G{row - 1}", 4: f"G{row}/1000"}.get(row % 10, f"G{row}")
        return f"=({own})*{scale}"

    columns: list[Column] = [
        [float(rate(at)) for at in range(count)],
        [f"=A{at + 1}" if at % 3 == 0 else "=0" for at in range(count)],
        *(build_ups(parts) for parts in "ABCD"),
        [float(quantity(row - 1) * (1000 if row % 10 == 4 else 1)) for row in rows],
        [float(rate(row - 1)) for row in rows],
        [float(rate(row)) for row in rows],
        [line(row, "E", f"H{row}+I{row}") for row in rows],
        [line(row, "F", f"H{row}") for row in rows],
        sums("J", lines, 10),
        sums("K", lines, 10),
    ]
    parts = zip(sums("L", lines // 10, 10), sums("M", lines // 10, 10), strict=True)
    columns.append([f"{total}+{SITE_OVERHEAD}*{labor[1:]}" for total, labor in parts])
    add_sections(columns, 10, "N")
    columns.append([f"={chr(ord('A') + len(columns) - 1)}1*{OVERHEAD_AND_PROFIT}"])
    return Sheet(columns, 1, (1, len(columns)))


def formulas(lines: int) -> Sheet:
    """The bill of `src/formulas.rs`. The wage is in B1, and the height in B2."""

    def price(at: int) -> str:
        shared, own = f"A{at % SHARED_RATES + 1}", rate(at)
        return [f"=({shared}+{own})*1.05", f"={shared}+{own}*$B$1/100", f"={own}+$B$1/4"][at % 3]

    def area(at: int) -> str:
        return f"=({quantity(at)}+0.5)*$B$2" if at % 2 else f"={quantity(at)}*2.5"

    columns: list[Column] = [
        [float(rate(at)) for at in range(SHARED_RATES)],
        [float(WAGE), float(HEIGHT)],
        [price(at) for at in range(lines)],
        [area(at) for at in range(lines)],
        [f"=C{row}*D{row}" for row in range(1, lines + 1)],
    ]
    add_sections(columns, 10, "E")
    return Sheet(columns, 1, (1, len(columns)))


def sheet(shape: str, lines: int) -> Sheet:
    special = {"realistic": realistic, "irregular": irregular.sheet, "formulas": formulas}
    return special[shape](lines) if shape in special else plain(shape, lines)


def plain_total(lines: int, rates: list[Decimal]) -> Decimal:
    return sum((rates[at % len(rates)] * quantity(at) for at in range(lines)), Decimal(0))


def realistic_total(lines: int, rates: list[Decimal]) -> Decimal:
    rates = [it * (1 + SITE_OVERHEAD * (at % 3 == 0)) for at, it in enumerate(rates)]
    for _ in range(2):
        rates = [HALF * it + QUARTER * rates[(at + 1) % len(rates)] for at, it in enumerate(rates)]
    total = Decimal(0)
    for at in range(lines):
        own = rate(at) * (1 + SITE_OVERHEAD) + rate(at + 1)
        amount = 2 * quantity(at - 1) if at % 10 == 1 else quantity(at)
        total += amount * (own if at % 2 else rates[at // 2 % len(rates)])
    return total * OVERHEAD_AND_PROFIT


def formulas_total(lines: int, rates: list[Decimal]) -> Decimal:
    total, waste, width = Decimal(0), Decimal("1.05"), Decimal("2.5")
    for at in range(lines):
        shared, own = rates[at % len(rates)], rate(at)
        price = [(shared + own) * waste, shared + own * WAGE / 100, own + WAGE / 4][at % 3]
        total += price * ((quantity(at) + HALF) * HEIGHT if at % 2 else quantity(at) * width)
    return total


def exact_total(shape: str, lines: int, edited: dict[int, Decimal]) -> Decimal:
    rates = [edited.get(at, rate(at)) for at in range(rate_count(shape, lines))]
    special = {
        "realistic": realistic_total,
        "irregular": irregular.exact_total,
        "formulas": formulas_total,
    }
    return special.get(shape, plain_total)(lines, rates)
