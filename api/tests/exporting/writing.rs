//! An export reads back with its totals and texts, and asks for no change.

use costgraph::{Builder, Decimal, Document, ErrorKind, Format, NewItem, OpenOptions};
use tempfile::TempDir;

use crate::project;

const SHEETS: [&str; 3] = ["xlsx", "ods", "csv"];

/// Of each priced schedule: its total to the places that a float keeps, and whether it is whole.
fn totals(document: &Document) -> Vec<(Option<Decimal>, bool)> {
    let priced = document.schedules().filter(|it| it.total().is_some());
    priced
        .map(|it| (it.total().map(|it| it.round_dp(6).round_sf(13).unwrap()), it.is_complete()))
        .collect()
}

fn one_line(name: &str) -> Document {
    let mut builder = Builder::new();
    let bill = builder.schedule(name);
    builder.add(bill, NewItem::new("1.10", name).quantity(2, "m2").rate(7351));
    builder.build().unwrap()
}

#[test]
fn every_example_and_case_keeps_its_totals_and_asks_for_no_change() {
    let (folder, mut failures, mut count) = (TempDir::new().unwrap(), Vec::new(), 0);
    let files =
        ["examples", "tests/cases"].into_iter().flat_map(|it| project(it).read_dir().unwrap());
    for path in files.map(|it| it.unwrap().path()) {
        let Some(mut document) = Document::open(&path).ok().filter(|it| it.schedules().count() > 0)
        else {
            continue;
        };
        for extension in SHEETS {
            let sheet = folder.path().join("bill").with_extension(extension);
            document.save(&sheet).unwrap();
            let (mut ours, theirs) = (totals(&document), totals(&Document::open(&sheet).unwrap()));
            ours.truncate(if extension == "csv" { 1 } else { usize::MAX });
            let found = document.edits_from_sheet(&sheet, &OpenOptions::new());
            let found = found.map(|it| it.cells);
            let has_rows = document.schedules().next().unwrap().roots().next().is_some();
            if ours != theirs || has_rows && !found.as_ref().is_ok_and(|it| it.is_empty()) {
                failures.push(format!("{path:?} as {extension}: {ours:?} {theirs:?} {found:?}"));
            }
            count += 1;
        }
    }
    assert!(count > 100 && failures.is_empty(), "{count}: {}", failures.join("\n"));
}

#[test]
fn a_workbook_reads_back_with_its_links_markups_and_categories() {
    for (example, format) in [("caseta.bc3", Format::Xlsx), ("house.ifc", Format::Ods)] {
        let mut ours = Document::open(project("examples").join(example)).unwrap();
        let mut theirs = Document::from_bytes(ours.to_bytes(format).unwrap()).unwrap();
        let rates = ours.schedules().find(|it| it.total().is_none()).unwrap();
        let mut leaves = rates.rows(None).filter(|it| it.quantity.is_none() && it.rate.is_some());
        let is_plain = |id: &str| ours.item(id).unwrap().children().next().is_none();
        let (rate, before) = (leaves.find(|it| is_plain(&it.id)).unwrap().id, totals(&ours));
        drop(leaves);
        for document in [&mut ours, &mut theirs] {
            document.set_rate(&rate, "123.45").unwrap();
        }
        let categories = |it: &Document| {
            let all = it.main_schedule().unwrap().categories();
            all.map(|(name, amount)| (name.to_owned(), amount.round_dp(6))).collect::<Vec<_>>()
        };
        assert_ne!(totals(&ours), before);
        assert_eq!((totals(&theirs), categories(&theirs)), (totals(&ours), categories(&ours)));
    }
}

#[test]
fn a_nested_schedule_stays_out_of_the_base_of_markups() {
    let file = r#"{"costgraph": 1, "schedules": [
        {"name": "A", "items": [{"rate": 100}, {"rate": 10, "markup": {"on": "base"}}]},
        {"name": "B", "parent": "A", "items": [{"rate": 1000}]}]}"#;
    let bytes = Document::from_bytes(file).unwrap().to_bytes(Format::Csv).unwrap();
    assert_eq!(
        OpenOptions::new().format(Format::Csv).read(bytes).unwrap().total().unwrap(),
        1110.into()
    );
}

#[test]
fn text_stays_text() {
    let names =
        ["=SUM(A1)", "'=1", "<script>&amp;", "a;=b", "two\nlines,  \"spaced\"", "Total", "1.10"];
    for name in names {
        for format in [Format::Xlsx, Format::Ods, Format::Csv] {
            let bytes = one_line(name).to_bytes(format).unwrap();
            let back = OpenOptions::new().format(format).read(bytes).unwrap();
            assert_eq!(back.item("1.10").unwrap().name(), name, "{format:?}");
            assert_eq!(back.total().unwrap(), 14702.into());
        }
    }
    let text = |name, format| String::from_utf8(one_line(name).to_bytes(format).unwrap()).unwrap();
    assert!(text("=SUM(A1)", Format::Csv).contains(",'=SUM(A1),"));
    let html = text("<script>", Format::Html);
    assert!(
        html.contains("&lt;script&gt;") && !html.contains("<script") && html.contains("14,702.00")
    );
}

#[test]
fn a_text_too_long_for_a_cell_is_refused() {
    let mut document = one_line("Wall");
    document
        .edit([costgraph::edit::RenameItem::new("1.10").description("x".repeat(40_000))])
        .unwrap();
    let error = document.to_bytes(Format::Xlsx).unwrap_err().to_string();
    assert!(error.contains("row 4, column I") && error.contains("32,767"), "{error}");
    let back = Document::from_bytes(document.to_bytes(Format::Ods).unwrap()).unwrap();
    assert_eq!(back.item("1.10").unwrap().description().unwrap().len(), 40_000);
}

#[test]
fn an_unpriced_bill_has_quantities_and_no_price() {
    let (folder, document) =
        (TempDir::new().unwrap(), Document::open(project("examples/house.ifc")).unwrap());
    for extension in SHEETS {
        let path = folder.path().join("tender").with_extension(extension);
        document.save_unpriced(&path).unwrap();
        let back = Document::open(&path).unwrap();
        assert!(back.schedules().all(|it| it.total() == Some(Decimal::ZERO)));
        assert_eq!(back.item("4.2").unwrap().quantity(), document.item("4.2").unwrap().quantity());
    }
    for extension in ["csv", "html"] {
        let path = folder.path().join("line").with_extension(extension);
        one_line("Wall").save_unpriced(&path).unwrap();
        let text = std::fs::read_to_string(path).unwrap().replace(',', "");
        assert!(text.contains("Wall") && !text.contains("7351") && !text.contains("14702"));
    }
}

#[test]
fn the_opened_workbook_is_replaced_only_on_purpose() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("own.xlsx");
    let own = std::fs::read(project("api/tests/sheets/trades.xlsx")).unwrap();
    std::fs::write(&path, &own).unwrap();
    let mut document = Document::open(&path).unwrap();
    assert_eq!(document.save(&path).unwrap_err().kind(), ErrorKind::Conflict);
    assert_eq!(std::fs::read(&path).unwrap(), own);
    assert!(document.overwrite(&path).unwrap().dropped[0].contains("not read"));
}
