//! Measures in JSON, spreadsheets, HTML and BC3.

use costgraph::internal::{engine, from_estimate};
use costgraph::{Decimal, Document, Format, OpenOptions};
use costgraph_model::Amounts;
use costgraph_tests::judge::same;
use serde_json::json;

use super::{bill, line, of_items, totals};
use crate::properties::for_seeds;
use crate::rules::edit;

fn text(document: &Document, format: Format) -> String {
    String::from_utf8_lossy(&document.to_bytes(format).unwrap()).into_owned()
}

fn reopened(document: &Document, format: Format) -> Document {
    OpenOptions::new().format(format).read(document.to_bytes(format).unwrap()).unwrap()
}

#[test]
fn json_writes_plain_measures_in_short() {
    let text = text(&bill(), Format::Json);
    assert!(
        text.contains(r#""unit": "t", "rate": "900", "measures": {"kgCO2e": "1900"}"#),
        "{text}"
    );
    assert_eq!(of_items(&Document::from_bytes(text).unwrap()), of_items(&bill()));
    let item = json!({"measures": {"h": 1}, "values": [{"amount": 2, "measure": "h"}]});
    let file = json!({"costgraph": 1, "schedules": [{"name": "", "items": [item]}]});
    let error = Document::from_bytes(file.to_string()).unwrap_err().to_string();
    assert!(error.contains("one measure in both"), "{error}");
}

#[test]
fn an_export_reads_back_with_its_measures_and_asks_for_no_change() {
    let (folder, mut document) = (tempfile::tempdir().unwrap(), bill());
    for extension in ["csv", "xlsx", "ods"] {
        let path = folder.path().join("bill").with_extension(extension);
        document.save(&path).unwrap();
        let copy = Document::open(&path).unwrap();
        assert_eq!((copy.total().unwrap(), totals(&copy)), (2783.into(), totals(&document)));
        assert_eq!(copy.main_schedule().unwrap().categories().count(), 0, "{extension}");
        assert_eq!(document.edits_from_sheet(&path, &OpenOptions::new()).unwrap().cells, []);
    }
}

#[test]
fn a_workbook_keeps_the_links_of_its_measures() {
    for format in [Format::Xlsx, Format::Ods] {
        let mut copy = reopened(&bill(), format);
        let set = json!({"op": "set_rate", "item": "CEM", "measure": "kgCO2e", "rate": "600"});
        edit(&mut copy, json!([set])).unwrap();
        assert_eq!(line(&copy, "1.1"), "1300 h=15 kgCO2e=1800");
    }
}

#[test]
fn random_bills_keep_their_measures_in_every_export() {
    for_seeds(0..24, |dice| {
        let document = from_estimate(dice.estimate(20));
        let total = |document: &Document, name| {
            let cost = engine(document).schedule_cost(engine(document).estimate().main_schedule()?);
            cost.measure(name)?.total().ok()
        };
        let estimate = engine(&document).estimate();
        let is_modest = |id| {
            let cost = engine(&document).cost(id);
            let parts = cost.measures().iter().map(|it| &it.1).chain([&cost]);
            parts.flat_map(|it| it.total()).all(|it| it.abs() < Decimal::from(100_000_000))
        };
        if !estimate.items.ids().all(is_modest) {
            return Ok(());
        }
        for format in [Format::Csv, Format::Xlsx, Format::Ods, Format::Bc3] {
            let file = document.exported(format).map_err(|error| error.to_string())?;
            let copy = OpenOptions::new().format(format).read(file.bytes).unwrap();
            for name in ["kgCO2e", "h"] {
                let [ours, theirs] =
                    [&document, &copy].map(|it| total(it, name).unwrap_or_default());
                let is_told =
                    file.dropped.iter().any(|it| it.contains(&format!("{name}: the file")));
                let is_near = (ours - theirs).abs() < Decimal::new(1, 3);
                same((format, name, ours, theirs), is_near || is_told, true)?;
            }
        }
        Ok(())
    });
}

#[test]
fn an_edited_sheet_changes_measures_and_prices_apart() {
    let (folder, mut document) = (tempfile::tempdir().unwrap(), bill());
    let sheet = text(&document, Format::Csv)
        .replace("kg,0.9,450,,,1.9,", "kg,0.9,450,,,2,")
        .replace("m3,130,", "m3,140,");
    let path = folder.path().join("bill.csv");
    std::fs::write(&path, &sheet).unwrap();
    let found = document.edits_from_sheet(&path, &OpenOptions::new()).unwrap();
    let cells: Vec<_> = found.cells.iter().map(|it| (&*it.code, it.what)).collect();
    assert_eq!(cells, [("1.1", "rate"), ("1.2", "measure")], "{sheet}");
    document.edit(found.edits).unwrap();
    assert_eq!(line(&document, "1.1"), "1400 h=15 kgCO2e=2700");
    assert_eq!(line(&document, "1.2"), "450 kgCO2e=1000");
}

#[test]
fn retyped_titles_and_an_added_total_leave_the_measures() {
    let sheet = text(&bill(), Format::Csv);
    let (titles, rows) = sheet.split_once('\n').unwrap();
    let sheet =
        format!("{}\n{rows}Total,,,713,,584.8,4913,1.5,30,317.3,7812.5\n", titles.to_uppercase());
    let copy = OpenOptions::new().format(Format::Csv).read(sheet).unwrap();
    assert_eq!(
        (copy.total().unwrap(), totals(&copy)["KGCO2E"]),
        (2783.into(), totals(&bill())["kgCO2e"])
    );
    assert!(copy.check().iter().any(|it| it.message.contains("its title has been changed")));
}

#[test]
fn any_column_can_be_named_as_a_measure() {
    let sheet = "Code,Name,Quantity,Unit,Rate,Carbon\n1,Wall,10,m2,50,31\n";
    let options = OpenOptions::new().format(Format::Csv).column("measure:kgCO2e", "Carbon");
    assert_eq!(line(&options.read(sheet).unwrap(), "1"), "500 kgCO2e=310");
}

#[test]
fn html_has_a_column_for_each_measure_and_a_tender_has_none() {
    let html = text(&bill(), Format::Html);
    assert!(html.contains("<th>Amount<th>h<th>kgCO2e") && html.contains("<td>15.00<td>4,042.50"));
    for format in [Format::Html, Format::Csv] {
        let file = bill().exported_unpriced(format).unwrap();
        assert!(!String::from_utf8(file.bytes).unwrap().contains("kgCO2e"));
    }
}

#[test]
fn bc3_holds_measures_as_technical_information() {
    let mut document = bill();
    assert_eq!(totals(&reopened(&document, Format::Bc3)), totals(&document));
    let waste = json!({"op": "add_markup", "parent": "C25", "code": "W", "rate": "0"});
    let percent = json!({"op": "set_rate", "item": "W", "measure": "h", "rate": "10"});
    edit(&mut document, json!([waste, percent])).unwrap();
    let dropped = document.exported(Format::Bc3).unwrap().dropped;
    assert!(
        dropped.contains(&"BC3 cannot keep 16.5 h: the file comes to 15.".into()),
        "{dropped:?}"
    );
}

#[test]
fn bc3_sums_the_carbon_of_a_decomposition_and_mends_only_its_own_figures() {
    let file = "~V||FIEBDC-3/2016|x||ANSI|\n~C|R##||Root|60|||\n~D|R##|W\\1\\3\\|\n~C|W|m2|Wall|20|||\n\
        ~D|W|B\\1\\2\\|\n~C|B|u|Brick|10|||\n~X||m\\Masa\\kg\\eCO2\\CO2\\kg\\|\n~X|W|eCO2\\9\\|\n\
        ~X|B|m\\7\\eCO2\\4.5\\|\n";
    let mut document = Document::from_bytes(file).unwrap();
    assert_eq!(line(&document, "R"), "60 kgCO2e=27");
    let set = |measure| json!({"op": "set_rate", "item": "B", "measure": measure, "rate": "5"});
    edit(&mut document, json!([set("kgCO2e"), set("h")])).unwrap();
    let expected = file
        .replace("4.5", "5")
        .replace("\\9\\", "\\10\\")
        .replace("CO2\\kg\\|", "CO2\\kg\\h\\h\\h\\|");
    assert_eq!(text(&document, Format::Bc3), expected + "~X|B|h\\5\\|\n");
    assert_eq!(line(&reopened(&document, Format::Bc3), "R"), "60 h=30 kgCO2e=30");
}

#[test]
fn bc3_keeps_the_measure_of_a_line_whose_rate_has_no_price() {
    for (quantity, unit, rate, expected) in [
        (500, "kg", json!({"code": "C", "unit": "t", "measures": {"h": 300}}), "0 h=150"),
        (10, "t", json!({"code": "C", "quantity": 4, "unit": "t", "measures": {"h": 3}}), "0 h=30"),
    ] {
        let lines = json!([{"code": "1", "quantity": quantity, "unit": unit, "link": "C"}]);
        let rates = json!({"name": "Rates", "kind": "rates", "items": [rate]});
        let file = json!({"costgraph": 1, "schedules": [{"name": "Bill", "items": lines}, rates]});
        let document = Document::from_bytes(file.to_string()).unwrap();
        assert_eq!(line(&document, "1"), expected);
        assert_eq!(totals(&reopened(&document, Format::Bc3)), totals(&document));
    }
}
