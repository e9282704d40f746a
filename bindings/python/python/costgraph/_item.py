"""An item of a document, as an object that is always current."""

from __future__ import annotations

from copy import deepcopy
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast

if TYPE_CHECKING:
    from ._document import Document

Amount = Decimal | int | float | str
"""A number, or a formula in a str. A float is taken by its shortest digits."""
T = TypeVar("T")


class _Field(Generic[T]):
    """One field of the `item` request, which can only be read."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, item: Item | None, owner: type) -> T:
        return cast(T, self if item is None else item._field(self.name))


class Item:
    """A line, a section, a rate or a markup. It follows renaming and moving."""

    __slots__ = ("_details", "_revision", "document", "id")

    code = _Field[str | None]()
    name = _Field[str]()
    description = _Field[str | None]()
    depth = _Field[int]()
    kind = _Field[str]()
    unit = _Field[str | None]()
    total = _Field[Decimal | None]()
    """None if the item is broken."""
    complete = _Field[bool]()
    categories = _Field[dict[str, Decimal]]()
    measures = _Field[dict[str, Decimal | None]]()
    """Its totals in kgCO2e and the like. A broken one is None."""
    values = _Field[list[dict[str, Any]]]()
    quantities = _Field[list[dict[str, Any]]]()
    diagnostics = _Field[list[dict[str, Any]]]()

    def __init__(self, document: Document, id: str) -> None:
        self.document, self.id = document, id
        self._revision = -1
        self._details: dict[str, Any] = {}

    def details(self) -> dict[str, Any]:
        """All about it, as the `item` request gives it."""
        return deepcopy(self._current())

    def _field(self, name: str) -> Any:
        """A copy, so that changing a list or a dict does not change what is read next."""
        return deepcopy(self._current()[name])

    def _current(self) -> dict[str, Any]:
        revision = self.document.revision
        if self._revision != revision:
            self._details, self._revision = self.document.request("item", item=self.id), revision
        return self._details

    @property
    def rate(self) -> Decimal | None:
        """The price of one unit. It can be set, to a formula too."""
        return cast(Decimal | None, self._field("rate"))

    @rate.setter
    def rate(self, rate: Amount) -> None:
        self.document.set_rate(self, rate)

    @property
    def quantity(self) -> Decimal | None:
        """The sum of its quantities. It can be set, to a formula too."""
        return cast(Decimal | None, self._field("quantity"))

    @quantity.setter
    def quantity(self, quantity: Amount) -> None:
        self.document.set_quantity(self, quantity)

    @property
    def incomplete_measures(self) -> list[str]:
        """The measures that are broken, or leave out something that is."""
        return list(self._current().get("incomplete_measures", []))

    @property
    def parent(self) -> Item | None:
        return self._other("parent")

    @property
    def link(self) -> Item | None:
        """The rate that it is linked to."""
        return self._other("link")

    @property
    def children(self) -> list[Item]:
        return [Item(self.document, id) for id in self.document._children(self.id)]

    def _other(self, field: str) -> Item | None:
        id = self._field(field)
        return None if id is None else Item(self.document, id)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Item) and other.document is self.document and other.id == self.id

    def __hash__(self) -> int:
        return hash(self.id)

    def __repr__(self) -> str:
        try:
            return f"<Item {self.code or self.id} {self.name!r}: {self.total}>"
        except (LookupError, ValueError):
            return f"<Item {self.id}, gone>"
