"""The bill of `src/irregular.rs`, from the same draws in the same order."""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from layout import Column, Sheet
from make_schedule import quantity, rate

DEPTH, ZERO = 6, Decimal(0)


class Draw:
    state = 1

    def below(self, bound: int) -> int:
        self.state = (self.state * 6364136223846793005 + 1) % 2**64
        return (self.state >> 33) % bound

    def skewed(self, bound: int) -> int:
        return self.below(self.below(self.below(bound) + 1) + 1)

    def popular(self, count: int) -> int:
        return self.skewed(count) * 7919 % count


@dataclass
class Section:
    """It holds either lines or sections of the next level. Its markups are fractions."""

    on_all: Decimal
    on_labor: Decimal
    lines: range = range(0)
    sections: list[int] = field(default_factory=list)


class Bill(NamedTuple):
    build_ups: list[list[tuple[int, Decimal]]]
    """The resources of each, with their quantities."""
    links: list[int]
    """The build-up of each line."""
    levels: list[list[Section]]
    """The sections at each depth."""


def resource_count(lines: int) -> int:
    return max(lines // 200, 3)


def is_labor(resource: int) -> bool:
    return resource % 3 == 0


@cache
def drawn(lines: int) -> Bill:
    draw, resources = Draw(), resource_count(lines)

    def part(at: int, place: int) -> tuple[int, Decimal]:
        resource = draw.popular(resources) if place else at % resources
        return resource, Decimal(1 + draw.below(200)) / 100

    count = max(lines // 50, 1)
    build_ups = [[part(at, place) for place in range(2 + draw.below(5))] for at in range(count)]
    links: list[int] = []
    levels: list[list[Section]] = [[] for _ in range(DEPTH)]
    kept = 0
    while len(links) < lines:
        depth = max(3 + draw.below(4), kept + 1)
        for level in range(kept, depth):
            kind, markup = draw.below(16), Decimal(2 + draw.below(10)) / 100
            if level:
                levels[level - 1][-1].sections.append(len(levels[level]))
            levels[level].append(Section(markup * (kind == 0), markup * (kind == 1)))
        own = range(len(links), min(lines, len(links) + 1 + draw.skewed(200)))
        levels[depth - 1][-1].lines = own
        links.extend(draw.popular(len(build_ups)) for _ in own)
        kept = depth - 1 - draw.skewed(depth)
    return Bill(build_ups, links, levels)


def sheet(lines: int) -> Sheet:
    """Each column of totals has their labour beside it, the one category that is marked up."""
    build_ups, links, levels = drawn(lines)

    def build_up(parts: list[tuple[int, Decimal]]) -> str:
        return "=" + ("+".join(f"{share}*A{at + 1}" for at, share in parts) or "0")

    def subtotals(section: Section, below: int) -> tuple[str, str]:
        rows, place = (section.lines, 4) if section.lines else (section.sections, below)
        names = (chr(ord("A") + place + offset) for offset in (0, 1))
        total, labor = (f"SUM({name}{rows[0] + 1}:{name}{rows[-1] + 1})" for name in names)
        total += f"*{1 + section.on_all}" if section.on_all else ""
        total += f"+{section.on_labor}*{labor}" if section.on_labor else ""
        return f"={total}", f"={labor}"

    columns: list[Column] = [
        [float(rate(at)) for at in range(resource_count(lines))],
        [build_up(parts) for parts in build_ups],
        [build_up([part for part in parts if is_labor(part[0])]) for parts in build_ups],
        [float(quantity(at)) for at in range(lines)],
        *([f"={name}{link + 1}*D{at + 1}" for at, link in enumerate(links)] for name in "BC"),
    ]
    for level in filter(None, reversed(levels)):
        cells = [subtotals(section, len(columns) - 2) for section in level]
        columns += [[total for total, _ in cells], [labor for _, labor in cells]]
    roots = chr(ord("A") + len(columns) - 2)
    columns.append([f"=SUM({roots}1:{roots}{len(levels[0])})"])
    return Sheet(columns, 1, (1, len(columns)))


def exact_total(lines: int, rates: list[Decimal]) -> Decimal:
    build_ups, links, levels = drawn(lines)
    prices = [sum((rates[at] * share for at, share in parts), ZERO) for parts in build_ups]
    wages = [
        sum((rates[at] * share for at, share in parts if is_labor(at)), ZERO) for parts in build_ups
    ]

    def subtotals(
        section: Section, below: list[tuple[Decimal, Decimal]]
    ) -> tuple[Decimal, Decimal]:
        parts = [below[at] for at in section.sections]
        for at in section.lines:
            amount = quantity(at)
            parts.append((prices[links[at]] * amount, wages[links[at]] * amount))
        total, labor = (sum(column, ZERO) for column in zip(*parts, strict=True))
        return total * (1 + section.on_all) + labor * section.on_labor, labor

    below: list[tuple[Decimal, Decimal]] = []
    for level in reversed(levels):
        below = [subtotals(section, below) for section in level]
    return sum((total for total, _ in below), ZERO)
