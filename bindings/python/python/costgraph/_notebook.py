"""The head of a bill as an HTML table, for notebooks."""

from decimal import Decimal
from html import escape
from typing import Any

ROWS, DEEPEST_INDENT = 60, 10
HEADINGS = ("Code", "Description", "Quantity", "Unit", "Rate", "Amount")


def _number(amount: Decimal | None) -> str:
    return "" if amount is None else f"{amount:,f}"


def _total(row: dict[str, Any]) -> str:
    if row["total"] is None:
        return "" if row["complete"] else "broken"
    return _number(row["total"]) + ("" if row["complete"] else " (incomplete)")


def _measures(row: dict[str, Any], names: list[str]) -> list[str]:
    incomplete = row.get("incomplete_measures", [])
    return [
        _total({"total": row["measures"].get(name), "complete": name not in incomplete})
        for name in names
    ]


def _row(row: dict[str, Any], measures: list[str]) -> str:
    weight = "bold" if row["kind"] == "section" else "normal"
    indent = min(row["depth"], DEEPEST_INDENT)
    rate = None if row["kind"] == "section" and row["quantity"] is None else row["rate"]
    figures = (_number(row["quantity"]), escape(row["unit"] or ""), _number(rate), _total(row))
    cells = _measures(row, measures)
    return (
        f'<tr style="font-weight:{weight}">'
        f'<td style="text-align:left">{escape(row["code"] or "")}</td>'
        f'<td style="text-align:left;padding-left:{indent}em">{escape(row["name"])}</td>'
        + "".join(f'<td style="text-align:right">{it}</td>' for it in (*figures, *cells))
        + "</tr>"
    )


def table(schedule: dict[str, Any], rows: list[dict[str, Any]], currency: str | None) -> str:
    more = schedule["row_count"] - len(rows)
    label = f"Total, {currency}" if currency else "Total"
    measures = sorted({name for row in (schedule, *rows) for name in row["measures"]})
    headings = (*HEADINGS, *map(escape, measures))
    totals = "".join(f"<th>{it}</th>" for it in (_total(schedule), *_measures(schedule, measures)))
    return (
        f"<table><caption>{escape(schedule['name'])}</caption>"
        f"<tr>{''.join(f'<th>{heading}</th>' for heading in headings)}</tr>"
        + "".join(_row(row, measures) for row in rows)
        + (f'<tr><td colspan="6">and {more:,} more rows</td></tr>' if more else "")
        + f'<tr><th colspan="5">{escape(label)}</th>{totals}</tr></table>'
    )
