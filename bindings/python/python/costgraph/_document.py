"""A document: the native calls, and a method for each request that people make most."""

from __future__ import annotations

import datetime
import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, SupportsIndex, cast

from . import _native, _notebook, _results
from ._errors import AmbiguousError, ClosedError, NotFoundError
from ._item import Item
from ._native import Changes

Path = str | os.PathLike[str]
Record = dict[str, Any]
Edits = Mapping[str, Any] | Iterable[Mapping[str, Any]]
Progress = Callable[[str, int, int], bool | None]

_WINDOW = 1000


def open(path: Path, *, progress: Progress | None = None, **options: Any) -> Document:
    """Opens a file. Other threads run meanwhile.

    `progress` hears the stage, the work done and the work in all, from any thread. It cancels by
    returning False or by raising. The options are `valuation_date`, `format` and `limits`, and for
    spreadsheets `sheets`, `columns`, `rows`, `decimal_mark`, `encoding`, `price_list`, `rates` and
    `model`.
    """
    return Document(os.fsdecode(path), _dumps(options), progress)


def from_bytes(
    data: bytes | bytearray | memoryview, *, progress: Progress | None = None, **options: Any
) -> Document:
    """As `open`, from a file that is already in memory."""
    content = data if isinstance(data, bytes | bytearray) else memoryview(data).tobytes()
    return Document(content, _dumps(options), progress)


class Document(_native.Document):
    """An open estimate, with all its amounts current. `Document()` is an empty one.

    Results are plain dicts and lists, with each amount a Decimal.
    """

    def request(self, method: str, /, **params: Any) -> Record:
        """Makes any request, such as `request("takeoff", selector="IfcWall")`."""
        return cast(Record, _results.read(method, self._request(method, _dumps(params))))

    def snapshot(self) -> Document:
        """The document as it is now: read-only, true while edits go on, and cheap at any size."""
        return Document(self)

    def item(self, item: str) -> Item:
        """The item with this code or global id."""
        if not isinstance(item, str | Item):
            raise TypeError(f"expected an item's code or id in a str, not {type(item).__name__}")
        return Item(self, self.request("item", item=item)["id"])

    def items(self, schedule: str | None = None) -> Iterator[Item]:
        """The items of the main schedule or of the one named, in the bill's order."""
        return (Item(self, row["id"]) for row in self._all_rows(schedule))

    def rows(
        self, schedule: str | None = None, *, offset: int = 0, limit: int | None = None
    ) -> list[Record]:
        """A window of the bill, or all of it, ready for `pandas.DataFrame(rows)`."""
        if limit is None:
            return list(self._all_rows(schedule, offset))
        window = self.request("rows", schedule=schedule, offset=offset, limit=limit)
        return cast(list[Record], window["rows"])

    def summary(self) -> Record:
        """The schedules with their totals, the settings, the parameters and the state of undo."""
        return self.request("summary")

    def report(self, depth: int | None = None) -> Record:
        """The priced bill down to `depth`, with its diagnostics."""
        return self.request("report", depth=depth)

    def check(self, **options: Any) -> list[Record]:
        """Every diagnostic, errors first."""
        return cast(list[Record], self.request("check", **options)["diagnostics"])

    def explain(self, item: str | Item, *, measure: str | None = None, **budget: int) -> Record:
        """The tree from an amount down to the numbers typed, within `nodes` and `depth`."""
        return self.request("explain", item=item, measure=measure, **budget)

    def resource_totals(
        self, item: str | Item | None = None, *, schedule: str | None = None
    ) -> Record:
        """How much of each resource an item takes, or a schedule, or else the main one."""
        return self.request("resource_totals", item=item, schedule=schedule)

    def edit(self, edits: Edits) -> Changes:
        """Makes one edit or a batch, such as `{"op": "remove_item", "item": "1.2"}`, or none."""
        return self._change("edit", _dumps({"edits": _listed(edits)}))

    def what_if(self, edits: Edits) -> Record:
        """What the edits would do. Nothing is kept."""
        return self.request("what_if", edits=_listed(edits))

    def undo(self) -> Changes:
        """Takes back the last step."""
        return self._change("undo", "{}")

    def redo(self) -> Changes:
        """Makes again the step that was last undone."""
        return self._change("redo", "{}")

    @contextmanager
    def transaction(self) -> Iterator[Document]:
        """Makes the edits in the block one step of undo, and takes them back if it raises."""
        self.request("begin")
        try:
            yield self
        except BaseException:
            self.request("roll_back")
            raise
        self.request("commit")

    def save(
        self,
        path: Path | None = None,
        *,
        overwrite: bool = False,
        unpriced: bool = False,
        schema: str | None = None,
    ) -> list[str]:
        """Saves to `path` or to the file opened, and returns what the format could not hold.

        A file that has changed on disk since is replaced only with `overwrite`. `unpriced` writes
        a bill for tenderers, and `schema="IFC4X3"` the costs alone in that schema.
        """
        saved = self.request(
            "save", path=path, overwrite=overwrite, unpriced=unpriced, schema=schema
        )
        return cast(list[str], saved["dropped"])

    def apply_sheet(self, path: Path, **options: Any) -> Record:
        """Takes in an edited export or a price list, as one step of undo. Options are as in `open`.

        It gives the `cells` that differed, the codes `unmatched`, `warnings`, and the `changes`.
        """
        found, changes = self._apply_sheet(os.fsdecode(path), _dumps(options))
        return {**json.loads(found), "changes": changes}

    def diff(self, later: Document) -> Record:
        """How `later` differs from this document, split into quantity and rate effects."""
        return cast(Record, _results.read("diff", self._diff(later)))

    def generate_bill(self, rates: Document | None = None) -> Record:
        """Adds a bill of the elements, priced by `rates` or by this document's own."""
        result = self._generate_bill(self if rates is None else rates)
        return cast(Record, _results.read("generate_bill", result))

    def _all_rows(self, schedule: str | None, offset: int = 0) -> Iterator[Record]:
        while rows := self.rows(schedule, offset=offset, limit=_WINDOW):
            yield from rows
            offset += len(rows)

    def __getitem__(self, item: str) -> Item:
        return self.item(item)

    def __iter__(self) -> Iterator[Item]:
        return self.items()

    def __contains__(self, item: str) -> bool:
        try:
            return bool(self.item(item))
        except AmbiguousError:
            return True
        except NotFoundError:
            return False

    def __repr__(self) -> str:
        try:
            schedules = self.summary()["schedules"]
        except ClosedError:
            return "<Document, closed>"
        return f"<Document of {[it['name'] for it in schedules]}>"

    def __enter__(self) -> Document:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _repr_html_(self) -> str:
        summary = self.summary()
        for schedule in summary["schedules"][:1]:
            rows = self.rows(schedule["id"] or schedule["name"], limit=_notebook.ROWS)
            return _notebook.table(schedule, rows, summary["settings"].get("currency"))
        return "<p>An empty estimate.</p>"


def _listed(edits: Edits) -> list[Mapping[str, Any]]:
    return [edits] if isinstance(edits, Mapping) else list(edits)


def _plain(value: object) -> object:
    if isinstance(value, Decimal):
        # As text, "NaN" would be a formula that names a parameter.
        if not value.is_finite():
            raise ValueError(f"{value} is not an amount")
        return format(value, "f")
    if isinstance(value, SupportsIndex):
        return int(value)
    if isinstance(value, Item):
        return value.id
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"a request cannot hold a {type(value).__name__}")


def _dumps(params: object) -> str:
    return json.dumps(params, default=_plain, allow_nan=False)
