import datetime
import runpy
import sys
import threading
from decimal import Decimal
from pathlib import Path

import costgraph
import pytest

ROOT = Path(__file__).parents[3]
HOUSE = ROOT / "examples/house.ifc"


@pytest.fixture
def bill():
    document = costgraph.Document()
    document.edit(
        [
            {"op": "add_item", "code": "1", "name": "<b>Walls</b>"},
            {
                "op": "add_item",
                "parent": "1",
                "code": "1.1",
                "name": "12",
                "quantity": 3,
                "rate": 10,
            },
            {
                "op": "add_item",
                "parent": "1",
                "code": "1.2",
                "rate": Decimal(5),
                "category": "rate",
            },
        ]
    )
    return document


@pytest.mark.parametrize("rate", [Decimal("0.1"), Decimal("1E-1"), 0.1, "0.1", "1 / 10"])
def test_numbers_are_taken_by_their_digits(bill, rate):
    bill.set_rate("1.1", rate)
    assert bill.total() == Decimal("5.3")
    bill.edit({"op": "set_rate", "item": "1.2", "rate": rate})
    assert bill.total() == Decimal("0.4")


def test_amounts_are_decimals_and_text_stays_text(bill):
    row = bill.rows()[1]
    assert (row["name"], row["rate"], row["total"]) == ("12", Decimal(10), Decimal(30))
    assert bill.report()["schedules"][0]["categories"] == {"rate": Decimal(5)}
    assert "&lt;b&gt;Walls" in bill._repr_html_()


def test_items_are_objects_that_stay_current(bill):
    line = bill["1.1"]
    line.rate = 20
    bill.edit({"op": "rename_item", "item": line, "code": "A"})
    assert (line.code, line.total, line.parent.total) == ("A", 60, 65)
    assert line.parent.children == [line, bill["1.2"]]
    assert [item.code for item in bill] == ["1", "A", "1.2"]
    assert "A" in bill and "1.1" not in bill
    line.values.clear()
    line.details().clear()
    assert len(line.values) == 1
    with pytest.raises(AttributeError):
        line.total = 3


def test_changes_can_be_read_after_their_items_are_gone(bill):
    changes = bill.set_quantity("1.1", 4)
    removal = bill.edit({"op": "remove_item", "item": "1"})
    bill.close()
    assert [(it.code, it.before, it.after) for it in changes] == [("1.1", 30, 40), ("1", 35, 45)]
    assert (len(changes), changes.recomputed, len(removal.removed)) == (2, 1, 3)


def test_a_transaction_is_one_step_or_none(bill):
    with bill.transaction():
        bill.set_rate("1.1", 1)
        bill.set_rate("1.2", bill.total())
    assert bill.total() == 11
    with pytest.raises(ZeroDivisionError), bill.transaction():
        bill.set_rate("1.1", 99)
        raise ZeroDivisionError
    assert bill.total() == 11
    bill.undo()
    assert bill.total() == 35


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda it: it.set_rate(1.1, 2), TypeError),
        (lambda it: it[1], TypeError),
        (lambda it: it.set_rate("1.1", None), TypeError),
        (lambda it: it.set_rate("1.1", True), TypeError),
        (lambda it: it.set_rate("1.1", float("nan")), ValueError),
        (lambda it: it.set_rate("\ud800", 1), UnicodeError),
        (lambda it: it.set_rate("9", 2), costgraph.NotFoundError),
        (lambda it: it.set_rate("1.1", "2 +"), costgraph.FormulaError),
        (lambda it: it.set_rate("1.1", "total(1)"), costgraph.CycleError),
        (lambda it: it.edit({"op": "set_rat"}), costgraph.BadRequestError),
        (lambda it: it.edit({"op": "set_rate", "item": object()}), TypeError),
        (lambda it: it.edit({"op": "set_rate", "item": "1.1", "rate": Decimal("NaN")}), ValueError),
        (lambda it: it.redo(), costgraph.RefusedError),
        (lambda it: it.to_bytes("doc"), costgraph.FormatError),
        (lambda it: costgraph.open("no such file.ifc"), FileNotFoundError),
        (lambda it: costgraph.open(None), TypeError),
        (lambda it: costgraph.from_bytes("text"), TypeError),
        (lambda it: costgraph.from_bytes(b"ISO-10303-21;"), costgraph.FormatError),
        (lambda it: costgraph.open(HOUSE, limits={"file_size": 100}), costgraph.LimitError),
        (lambda it: costgraph.open(HOUSE, date="2026-01-01"), costgraph.BadRequestError),
    ],
)
def test_bad_input_raises_and_changes_nothing(bill, call, error):
    with pytest.raises(error):
        call(bill)
    assert bill.total() == 35


def test_errors_say_where(bill):
    with pytest.raises(costgraph.CycleError) as refusal:
        bill.set_rate("1.1", "total(1)")
    assert refusal.value.cycle == ("1.1 (12)", "1 (<b>Walls</b>)")
    assert refusal.value.__notes__ == [refusal.value.hint]
    with pytest.raises(costgraph.FormulaError) as refusal:
        bill.set_rate("1.1", "2 * * 3")
    assert refusal.value.column == 5


def test_a_closed_document_raises(bill):
    with bill:
        line = bill["1.1"]
    for call in (bill.total, bill.rows, lambda: line.total):
        with pytest.raises(costgraph.ClosedError):
            call()


def test_an_incomplete_total_warns(bill):
    bill.set_rate("1.1", "1 / 0")
    with pytest.warns(costgraph.IncompleteWarning):
        assert bill.total() == 5


def test_opening_reports_progress_and_can_be_cancelled():
    stages = []
    day = datetime.date(2026, 5, 4)
    house = costgraph.open(HOUSE, valuation_date=day, progress=lambda it, *_: stages.append(it))
    assert (stages[0], stages[-1]) == ("reading", "pricing")
    assert house.report(0)["valuation_date"] == "2026-05-04"
    with pytest.raises(costgraph.CancelledError):
        costgraph.open(HOUSE, progress=lambda *_: False)
    with pytest.raises(ZeroDivisionError):
        costgraph.open(HOUSE, progress=lambda *_: 1 / 0)


def test_threads_share_a_document(bill):
    def add(code):
        for at in range(50):
            bill.edit({"op": "add_item", "code": f"{code}{at}", "rate": 1})
            bill.set_rate(f"{code}{at}", 2)

    threads = [threading.Thread(target=add, args=(code,)) for code in "abc"]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert bill.total() == 335


def test_saving_and_comparing(bill, tmp_path):
    assert bill.save(tmp_path / "bill.ifc") == []
    saved = costgraph.open(tmp_path / "bill.ifc")
    bill.set_rate("1.1", 11)
    assert saved.diff(bill)["schedules"][0]["effects"]["rate"] == 3


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_file_whose_name_is_not_utf8_is_saved_in_place(bill, tmp_path):
    path = tmp_path / "W\udce4nde.ifc"
    path.write_bytes(bill.to_bytes("ifc"))
    document = costgraph.open(path)
    document.set_rate("1.1", 11)
    document.save()
    assert (bill.path, document.path, costgraph.open(path).total()) == (None, path, 38)


def test_an_export_says_what_it_leaves_out(bill):
    bill.edit([{"op": "set_parameter", "name": "wage", "value": "30"}])
    content, dropped = bill.export("IFC4X3")
    assert (costgraph.from_bytes(content).total(), dropped) == (bill.total(), [])
    assert bill.export("bc3")[1]


def test_a_tender_goes_out_unpriced_and_a_sheet_comes_back(bill, tmp_path):
    bill.save(tmp_path / "tender.csv", unpriced=True)
    assert not costgraph.open(tmp_path / "tender.csv")["1.1"].rate
    assert bill.to_bytes("csv", unpriced=True) == (tmp_path / "tender.csv").read_bytes()
    bill.save(tmp_path / "bill.xlsx")
    assert costgraph.open(tmp_path / "bill.xlsx").request("sheets")["sheets"]
    bill.set_rate("1.1", 11)
    applied = bill.apply_sheet(tmp_path / "bill.xlsx")
    assert [(it["code"], it["what"]) for it in applied["cells"]] == [("1.1", "rate")]
    assert (applied["changes"][0].after, bill.total()) == (30, 35)


def test_costs_are_written_in_the_newest_schema(tmp_path):
    house = costgraph.open(HOUSE)
    house.save(tmp_path / "new.ifc", schema="IFC4X3")
    assert "IFC4X3" in (tmp_path / "new.ifc").read_text()
    assert costgraph.open(tmp_path / "new.ifc").total() == house.total()


def test_the_numbers_of_a_data_frame_are_taken(bill):
    import numpy

    bill.set_rate("1.1", numpy.int64(2))
    bill.edit({"op": "set_quantity", "item": "1.1", "quantity": numpy.int32(4)})
    bill.set_rate("1.2", numpy.float64(0.1))
    assert bill.total() == Decimal("8.1")


def test_a_code_that_two_items_have_is_there(bill):
    twins = costgraph.from_bytes(bill.to_bytes("ifc").replace(b"'1.2'", b"'1.1'"))
    assert "1.1" in twins
    with pytest.raises(costgraph.AmbiguousError):
        twins["1.1"]


def test_a_file_of_ifcopenshell_stays_in_step_whichever_rate_is_set():
    import ifcopenshell

    example = runpy.run_path(str(ROOT / "bindings/python/examples/in_step.py"))
    priced = example["PricedFile"](ifcopenshell.open(HOUSE))
    items = [it for it in priced.file.by_type("IfcCostItem") if len(it.CostValues or []) < 2]
    # Rates first, while lines are still linked to them, and sections after their lines.
    for at, item in enumerate(sorted(items, key=lambda it: (not it.Controls, bool(it.IsNestedBy)))):
        priced.set_rate(item, Decimal("7.5") + at)
        reread = costgraph.from_bytes(priced.file.to_string().encode())
        assert reread.report() == priced.document.report(), item.Identification


def test_a_snapshot_stays_true_and_refuses_edits(bill):
    view = bill.snapshot()
    bill.set_rate("1.1", 20)
    bill.edit({"op": "remove_item", "item": "1.2"})
    assert (view.total(), view["1.2"].total, bill.total()) == (35, 5, 60)
    assert view.diff(bill)["schedules"][0]["change"] == 25
    tried = view.what_if({"op": "set_rate", "item": "1.2", "rate": 6})
    assert tried["schedules"][0]["after"] == 36
    for change in (view.undo, view.save, lambda: view.set_rate("1.1", 1)):
        with pytest.raises(costgraph.RefusedError, match="read-only"):
            change()
    bill.close()
    assert len(view.rows()) == 3


def test_measures_and_resource_totals_are_decimals() -> None:
    document = costgraph.Document()
    document.edit(
        [
            {"op": "add_item", "code": "1", "quantity": 4, "unit": "m3", "rate": 100},
            {"op": "add_item", "code": "2", "rate": 100},
        ]
    )
    document.set_rate("1", "310.5", measure="kgCO2e")
    assert document["1"].measures == {"kgCO2e": Decimal(1242)}
    assert (document["1"].total, document["1"].incomplete_measures) == (400, [])
    assert document.report()["schedules"][0]["uncovered"] == {"kgCO2e": Decimal(20)}
    assert document.explain("1", measure="kgCO2e")["nodes"][0]["amount"] == Decimal(1242)
    assert document.resource_totals()["rest"]["own_prices"] == Decimal(400)
    assert "<th>1,242</th>" in document._repr_html_()
