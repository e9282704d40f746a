//! Measures and resource totals, as the commands print them.

mod common;

use common::Folder;
use insta::assert_snapshot;

#[test]
fn every_form_marks_an_incomplete_measure() {
    let folder = Folder::new();
    let calls: [&[&str]; 8] = [
        &["edit", "carbon.json", "--set", "1.2:measure[kgCO2e]=1/0", "-o", "bad.json"],
        &["report", "bad.json", "--depth", "2"],
        &["report", "bad.json", "--depth", "1", "--format", "csv"],
        &["report", "bad.json", "--by", "category"],
        &["report", "bad.json", "--by", "category", "--format", "csv"],
        &["resource-totals", "bad.json", "1"],
        &["explain", "bad.json", "1", "--depth", "1"],
        &["diff", "carbon.json", "bad.json"],
    ];
    assert_snapshot!(calls.map(|it| folder.transcript(it)).concat());
}

#[test]
fn resource_totals_add_up_to_the_bill() {
    let calls: [&[&str]; 3] = [
        &["resource-totals", "house.ifc"],
        &["resource-totals", "caseta.bc3"],
        &["resource_totals", "crew.ifc", "--format", "csv"],
    ];
    assert_snapshot!(calls.map(|it| Folder::new().transcript(it)).concat());
}
