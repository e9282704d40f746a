//! Measures in IFC: impact values in IFC2X3, and our property sets in later schemas.

use costgraph::{Code, Document, Format};
use serde_json::{Value as Json, json};

use super::{bill, line, of_items, totals};
use crate::rules::edit;

const PUMPS: &str = include_str!("../../../cases/impact-on-a-type.ifc");

fn with_records(records: &str) -> String {
    PUMPS.replace("ENDSEC;\nEND-", &format!("{records}\nENDSEC;\nEND-"))
}

/// The saved text, and the document that it opens as, which has the same measures.
#[track_caller]
fn saved(file: &str, edits: Json) -> (String, Document) {
    let mut document = Document::from_bytes(file).unwrap();
    edit(&mut document, edits).unwrap();
    let text = String::from_utf8(document.to_bytes(Format::Ifc).unwrap()).unwrap();
    let copy = Document::from_bytes(text.as_str()).unwrap();
    assert_eq!(of_items(&copy), of_items(&document), "{text}");
    (text, copy)
}

#[test]
fn other_programs_see_only_the_money() {
    let text = String::from_utf8(bill().to_bytes(Format::Ifc).unwrap()).unwrap();
    assert_eq!(of_items(&Document::from_bytes(text.as_str()).unwrap()), of_items(&bill()));
    let theirs = Document::from_bytes(text.replace("Costgraph_", "Other_")).unwrap();
    assert_eq!((theirs.total().unwrap(), totals(&theirs)), (2783.into(), [].into()));
}

#[test]
fn a_file_of_the_first_release_with_measures_keeps_them() {
    let frozen =
        Document::from_bytes(include_bytes!("../../../../api/tests/frozen/measures-1.ifc"));
    assert_eq!(totals(&frozen.unwrap()), totals(&bill()));
}

#[test]
fn an_occurrence_overrules_its_type_only_in_the_same_measure() {
    let document = Document::from_bytes(with_records(
        "#20=IFCCOSTVALUE($,$,IFCMONETARYMEASURE(150.),$,$,$,'Purchase',$);
         #21=IFCRELASSOCIATESAPPLIEDVALUE('100000000000000000000J',$,$,$,(#14),#20);
         #22=IFCENVIRONMENTALIMPACTVALUE($,$,IFCREAL(30.),$,$,$,'CO2',.MANUFACTURE.,$);
         #23=IFCRELASSOCIATESAPPLIEDVALUE('100000000000000000000K',$,$,$,(#15),#22);
         #24=IFCMEASUREWITHUNIT(IFCMASSMEASURE(2.),#5);
         #25=IFCENVIRONMENTALIMPACTVALUE($,$,#24,$,$,$,'Waste',.DISPOSAL.,$);
         #26=IFCRELASSOCIATESAPPLIEDVALUE('100000000000000000000L',$,$,$,(#16),#25);",
    ))
    .unwrap();
    let lines = ["Pump 0", "Pump 1", "Pump 2"].map(|code| line(&document, code));
    assert_eq!(lines, ["150 CO2=42.5", "200 CO2=30", "200 CO2=42.5 kg=2"]);
    assert_eq!(document.check().iter().filter(|it| it.code == Code::OwnCostWins).count(), 2);
}

#[test]
fn a_damaged_impact_leaves_the_money_whole() {
    let document = Document::from_bytes(PUMPS.replace("IFCREAL(42.5)", "'much'")).unwrap();
    assert_eq!(
        (line(&document, "Pump 0"), document.total().unwrap()),
        ("200 CO2=?".into(), 600.into())
    );
}

#[test]
fn ifc2x3_takes_a_measure_as_an_impact_value() {
    let set = json!({"op": "set_rate", "item": "Pump 1", "measure": "CO2", "rate": "30"});
    let (text, copy) = saved(PUMPS, json!([set]));
    assert_eq!(line(&copy, "Pump 1"), "200 CO2=30");
    let count = |word| text.matches(word).count();
    assert_eq!(
        [count("IMPACTVALUE("), count("IFCCOSTVALUE("), count("Costgraph_")],
        [2, 1, 0],
        "{text}"
    );

    let (text, copy) = saved(PUMPS, json!([{"op": "set_rate", "item": "Pump 1", "rate": "150"}]));
    assert_eq!(
        (line(&copy, "Pump 1"), text.matches("IFCCOSTITEM").count()),
        ("150 CO2=42.5".into(), 0)
    );

    let (_, copy) =
        saved(PUMPS, json!([{"op": "set_quantity", "item": "Pump 1", "quantity": "2"}]));
    assert_eq!(line(&copy, "Pump 1"), "400 CO2=85");
}
