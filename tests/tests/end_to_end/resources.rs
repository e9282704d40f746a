//! Resources, crews, tasks and products, on the example of a garden wall.

use costgraph::edit::{AddItem, RemoveElement};
use costgraph::internal::{engine, from_estimate, work};
use costgraph::{Budget, Code, Decimal, Document, Edit, Format, GroupBy};
use costgraph_tests::judge::{self, Snapshot};

use crate::properties::for_seeds;

pub const CREW: &str = include_str!("../../../examples/crew.ifc");
const WALL: &str = "0CrewWall0000000000000";

pub fn edits(json: &str) -> Vec<Edit> {
    serde_json::from_str(&format!("[{json}]").replace("WALL", WALL)).unwrap()
}

fn crew() -> Document {
    Document::from_bytes(CREW).unwrap()
}

fn totals(document: &Document) -> [String; 2] {
    ["1", "2"].map(|line| document.item(line).unwrap().total().unwrap().to_string())
}

/// The lines come to `expected` after the edits, and in each file saved. Undoing leaves nothing.
fn check(json: &str, expected: [&str; 2]) {
    let mut document = crew();
    document.edit(edits(json)).unwrap();
    assert_eq!(totals(&document), expected, "{json}");
    judge::amounts(&document, &Snapshot::of(&document)).unwrap();
    let reopened = |it: &Document, format| Document::from_bytes(it.to_bytes(format).unwrap());
    let [spliced, native] = [Format::Ifc, Format::Json].map(|it| reopened(&document, it).unwrap());
    for copy in [&spliced, &native, &reopened(&native, Format::Ifc).unwrap()] {
        assert_eq!(totals(copy), expected, "{json}");
        assert_eq!(copy.resources(), document.resources(), "{json}");
    }
    document.undo().unwrap();
    assert_eq!(totals(&document), ["2435", "150"]);
    assert_eq!(document.to_bytes(Format::Ifc).unwrap(), CREW.as_bytes());
}

#[test]
fn edits_of_the_work_reach_the_lines() {
    let assign = |item, work| format!(r#"{{"op":"assign_work","item":"{item}","work":"{work}"}}"#);
    let unassign = |item, work| assign(item, work).replace("assign", "unassign");
    // 30 h x 40 + 7.5 h x 40 + 4 m3 x 210 + the mixer, once
    check(r#"{"op":"set_rate","item":"MAS","rate":"50"}"#, ["2810", "150"]);
    check(r#"{"op":"set_rate","item":"LAY","rate":"41"}"#, ["2465", "150"]);
    check(r#"{"op":"set_quantity","item":"POINT","quantity":"10.25"}"#, ["2545", "150"]);
    check(
        r#"{"op":"set_quantity","item":"LAY","quantity":"quantity(BRICK) * 5"}"#,
        ["2035", "150"],
    );
    check(r#"{"op":"set_quantity","item":"BRICK","quantity":"5"}"#, ["2645", "150"]);
    check(r#"{"op":"set_rate","item":"1","rate":"9"}"#, ["9", "150"]);
    check(r#"{"op":"remove_item","item":"MAS"}"#, ["2435", "150"]);
    check(r#"{"op":"remove_item","item":"T2"}"#, ["2135", "150"]);
    check(r#"{"op":"remove_item","item":"HAUL"}"#, ["2435", "0"]);
    check(r#"{"op":"unassign_elements","item":"1","elements":["WALL"]}"#, ["0", "150"]);
    check(r#"{"op":"assign_elements","item":"2","elements":["WALL"]}"#, ["2435", "2585"]);
    check(&assign("1", "LAY"), ["2435", "150"]);
    check(&assign("2", "MAS"), ["2435", "1650"]);
    check(&assign("2", "1"), ["2435", "2585"]);
    check(&unassign("T1", "BRICK"), ["1595", "150"]);
    check(&unassign("T1", "MIX"), ["2435", "150"]);
    check(&unassign("MAS", "POINT"), ["2135", "150"]);
    let crew_hours = r#"{"op":"set_quantity","item":"MAS","quantity":"2","unit":"h"}"#;
    check(&format!("{crew_hours},{}", assign("2", "MAS")), ["2435", "230"]);
    let capping = r#"{"op":"add_task","name":"Cap","code":"T3"},
        {"op":"add_resource","kind":"labor","code":"CAP","parent":"MAS","quantity":"2"},
        {"op":"assign_elements","item":"T3","elements":["WALL"]}"#;
    check(&format!("{capping},{}", assign("T3", "CAP")), ["2515", "150"]);
}

#[test]
fn a_wage_reaches_its_tasks_and_products_and_nothing_else() {
    let mut document = crew();
    let others = (0..500).map(|_| AddItem::new().rate(1));
    document.edit(others).unwrap();
    let changes = document.set_rate("MAS", 50).unwrap();
    let name = |item| document.item(item).unwrap().name();
    let mut moved: Vec<_> = changes.changed().map(|it| name(it.item)).collect();
    moved.sort_unstable();
    let expected =
        "Brick wall|Build the wall|Lay bricks|Mason, laying|Mason, pointing|Masons|Point joints";
    assert_eq!(moved.join("|"), expected);
    // The prices and the resources of the crew and its two members, and the resources of the three
    // tasks and the line. Those four are then priced as lines.
    assert_eq!((work(&changes).queries, work(&changes).lines), (10, 4));
    let wall = document.product_cost(WALL).unwrap();
    assert_eq!((wall.total, wall.tasks.len(), wall.resources.len()), (Some(2810.into()), 1, 4));
    assert_eq!(document.resources()[0].total, Some(1875.into()));
    let nodes = document.explain("1", Budget::default().depth(1)).unwrap().nodes;
    assert_eq!(nodes[1..].iter().filter_map(|it| it.amount).sum::<Decimal>(), 2810.into());
    document.edit([RemoveElement::new(WALL)]).unwrap();
    assert_eq!(totals(&document), ["0", "150"]);
}

#[test]
fn an_assignment_runs_the_queries_above_it_until_one_comes_out_the_same() {
    for (json, moved, queries, lines) in [
        (r#"{"op":"assign_work","item":"2","work":"T1"}"#, 1, 1, 1),
        (r#"{"op":"assign_elements","item":"2","elements":["WALL"]}"#, 1, 1, 1),
        (r#"{"op":"assign_work","item":"T2","work":"HAUL"}"#, 3, 3, 3),
        // The task above has the bricks already, so the line is left alone.
        (r#"{"op":"assign_work","item":"T2","work":"BRICK"}"#, 1, 2, 1),
    ] {
        let changes = crew().edit(edits(json)).unwrap();
        let found = (changes.changed().len(), work(&changes).queries, work(&changes).lines);
        assert_eq!(found, (moved, queries, lines), "{json}");
    }
}

#[test]
fn a_cycle_through_the_work_names_each_item_once() {
    for (json, members) in [
        (r#"{"op":"assign_work","item":"T1","work":"T1"}"#, "T1"),
        (r#"{"op":"assign_work","item":"LAY","work":"MAS"}"#, "LAY MAS"),
        (r#"{"op":"set_rate","item":"HAUL","rate":"total(2)"}"#, "2 HAUL"),
        (r#"{"op":"set_rate","item":"MAS","rate":"total(T1)"}"#, "LAY MAS T1"),
    ] {
        let error = crew().edit(edits(json)).unwrap_err();
        let mut codes: Vec<_> = error.cycle().iter().flat_map(|it| it.split(' ').next()).collect();
        codes.sort_unstable();
        assert_eq!(codes.join(" "), members, "{error}");
    }
}

#[test]
fn a_loop_in_a_file_is_one_cycle_that_can_be_saved_and_broken() {
    let nest = |whole, part| {
        let nests = format!("#37=IFCRELNESTS('0CrewLoop0000000000000',$,$,$,{whole},({part}));");
        CREW.replace("#40=", &format!("{nests}\n#40="))
    };
    // Without a price or a name, crews take those of each other.
    let bare = nest("#12", "#10").replace("(#11),$,$", "$,$,$");
    let bare = bare.replace("'Masons',$,$,'MAS'", "$,$,$,$");
    let bare = bare.replace("'Mason, laying',$,$,'LAY'", "$,$,$,$");
    let (masons, laying) = ("0CrewMasons00000000000", "0CrewLaying00000000000");
    for (file, total, whole, part) in [
        (nest("#31", "#30"), "0", "T1", "0CrewBuild000000000000"),
        (nest("#12", "#10"), "1235", laying, masons),
        (bare, "935", laying, masons),
    ] {
        let mut document = Document::from_bytes(file).unwrap();
        let cycles = |it: &Document| it.check().iter().filter(|it| it.code == Code::Cycle).count();
        assert_eq!((totals(&document)[0].as_str(), cycles(&document)), (total, 1));
        assert!(!document.is_complete() && !document.product_cost(WALL).unwrap().complete);
        judge::amounts(&document, &Snapshot::of(&document)).unwrap();
        let line = document.item("1").unwrap();
        let sum: Decimal = line.resources().filter_map(|it| it.total()).sum();
        assert_eq!(Some(sum), line.total());
        document.report_by(GroupBy::Resource);
        document.explain("1", Budget::default()).unwrap();
        document.set_rate("HAUL", 151).unwrap();
        for format in [Format::Bc3, Format::Csv, Format::Xlsx, Format::Html] {
            assert!(!document.to_bytes(format).unwrap().is_empty());
        }
        for format in [Format::Ifc, Format::Json] {
            let copy = Document::from_bytes(document.to_bytes(format).unwrap()).unwrap();
            assert_eq!((copy.resources(), cycles(&copy)), (document.resources(), 1));
        }
        let json = format!(r#"{{"op":"unassign_work","item":"{whole}","work":"{part}"}}"#);
        document.edit(edits(&json)).unwrap();
        assert_eq!((cycles(&document), document.is_complete()), (0, true));
    }
}

#[test]
fn a_measure_that_reads_a_cycle_is_named_in_its_one_diagnostic() {
    let mut document = crew();
    let carbon = r#"{"op":"set_rate","item":"HAUL","rate":"total(T1)","measure":"kg"}"#;
    document.edit(edits(carbon)).unwrap();
    let mut estimate = engine(&document).estimate().clone();
    let task = document.item("T1").unwrap().id();
    estimate.items.get_mut(task).unwrap().update_work(|it| it.part_of = Some(task));
    let diagnostics = from_estimate(estimate).check();
    let cycles = diagnostics.iter().filter(|it| it.code == Code::Cycle);
    let expected =
        "a cycle: T1 (Lay bricks) → T1 (Lay bricks); it leaves no amount for HAUL (Haulier)";
    assert_eq!(cycles.map(|it| it.message.as_str()).collect::<Vec<_>>(), [expected]);
}

#[test]
fn a_line_whose_product_loses_its_task_is_saved_without_its_old_amount() {
    let mut document = crew();
    document.set_rate("MAS", 50).unwrap();
    let saved = document.to_bytes(Format::Ifc).unwrap();
    for json in [
        r#"{"op":"unassign_elements","item":"0CrewBuild000000000000","elements":["WALL"]}"#,
        r#"{"op":"remove_item","item":"0CrewBuild000000000000"}"#,
        r#"{"op":"remove_element","element":"WALL"}"#,
    ] {
        let mut document = Document::from_bytes(saved.clone()).unwrap();
        document.edit(edits(json)).unwrap();
        assert_eq!(totals(&document), ["0", "150"], "{json}");
        // Other programs read the amounts that the line was given: 1875 of labour, at first.
        let [then, now] = [saved.clone(), document.to_bytes(Format::Ifc).unwrap()]
            .map(|it| String::from_utf8(it).unwrap().contains("(1875.)"));
        assert_eq!((then, now), (true, false), "{json}");
    }
}

#[test]
fn what_makes_no_sense_is_refused() {
    for (json, cause) in [
        (r#"{"op":"assign_work","item":"LAY","work":"MAS"}"#, "close a cycle"),
        (r#"{"op":"assign_work","item":"MAS","work":"T1"}"#, "cannot use that"),
        (r#"{"op":"assign_work","item":"1","work":"2"}"#, "no resource or task"),
        (r#"{"op":"set_rate","item":"T1","rate":"5"}"#, "takes no price"),
        (r#"{"op":"set_rate","item":"MAS","rate":"total(T1)"}"#, "cycle"),
        (r#"{"op":"link_rate","item":"MIX","rate_item":"2"}"#, "its own or its crew's"),
        (r#"{"op":"add_item","parent":"MAS"}"#, "cannot stand under"),
        (r#"{"op":"move_item","item":"MIX","parent":"2"}"#, "cannot be moved"),
    ] {
        let error = crew().edit(edits(json)).unwrap_err().to_string();
        assert!(error.contains(cause), "{json}: {error}");
    }
}

#[test]
fn damage_to_the_work_is_never_silent() {
    for (sound, damaged, total, message) in [
        ("PT7H30M", "P1M", "2135", "no fixed number of hours"),
        ("(#21),#22", "(#21),#99", "1595", "#99, which is not in the file"),
        ("'T2',$,$,$", "'T2',$,$", "2135", "12 attributes"),
        ("(#14,#23)", "(#99,#23)", "2135", "resources may be left out"),
        ("#10,(#12,#14)", "#10,(#12,#14,#10)", "2435", "a cycle: MAS (Masons) → MAS (Masons)"),
        ("(#11),$,$", "$,$,$", "935", "has no price"),
    ] {
        let document = Document::from_bytes(CREW.replace(sound, damaged)).unwrap();
        let diagnostics = document.check();
        assert_eq!(totals(&document)[0], total, "{damaged}");
        assert!(diagnostics.iter().any(|it| it.message.contains(message)), "{diagnostics:?}");
    }
}

#[test]
fn a_line_takes_its_quantity_from_a_resource_or_a_task() {
    let line = "#50=IFCCOSTITEM('0CrewLineThree00000000',$,'Unload',$,$,'3',$,(#26),(#22));
        #51=IFCQUANTITYAREA('Area',$,$,12.,$);
        #52=IFCELEMENTQUANTITY('0CrewSet00000000000000',$,'Output',$,$,(#51));
        #53=IFCRELDEFINESBYPROPERTIES('0CrewHasSet00000000000',$,$,$,(#32),#52);\n#43=";
    let mut document = Document::from_bytes(CREW.replace("#43=", line)).unwrap();
    let json = r##"{"op":"set_shared_quantity","key":"#22","quantity":{"amount":"5","unit":"m3"}},
        {"op":"assign_work","item":"2","work":"T2"},
        {"op":"refresh_quantities","item":"2","quantity":"Area"}"##;
    document.edit(edits(json)).unwrap();
    let quantities = ["3", "BRICK", "2"].map(|it| document.item(it).unwrap().quantity().unwrap());
    assert_eq!(quantities, [5, 5, 12].map(Decimal::from));
}

#[test]
fn random_edits_of_the_work_survive_saving() {
    let kinds = "add_resource add_task assign_work assign_work unassign_work assign_elements \
        unassign_elements remove_item set_rate set_quantity set_values link_rate rename_item";
    let kinds: Vec<_> = kinds.split_whitespace().collect();
    for_seeds(0..6, |dice| {
        let built = from_estimate(dice.estimate(8));
        let opened = Document::from_bytes(built.to_bytes(Format::Ifc).unwrap()).unwrap();
        for mut document in [built, opened, crew()] {
            for _ in 0..15 {
                let batch = dice.batch(engine(&document).estimate(), &kinds);
                let formats = document.edit(batch.clone()).map(|_| [Format::Ifc, Format::Json]);
                for format in formats.into_iter().flatten() {
                    let copy = Document::from_bytes(document.to_bytes(format).unwrap()).unwrap();
                    judge::same_bill(&copy.report(None), &document.report(None))
                        .and_then(|()| judge::same("work", copy.resources(), document.resources()))
                        .map_err(|it| format!("{format:?}, {}\n{it}", serde_json::json!(batch)))?;
                }
            }
        }
        Ok(())
    });
}

#[test]
fn a_conversion_does_not_call_the_work_that_it_keeps_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let saved = crew().export_ifc(folder.path().join("new.ifc"), costgraph::IfcSchema::Ifc4x3);
    let dropped = saved.unwrap().dropped.concat();
    assert!(dropped.ends_with("left out: 1 IFCWALL."), "{dropped}");
}

#[test]
fn a_member_that_its_crew_does_not_cost_may_refer_to_the_line() {
    let file = r#"{"costgraph": 1, "schedules": [
        {"name": "Bill", "items": [{"code": "1", "uses": ["CREW"]}, {"code": "2"}]},
        {"name": "Work", "kind": "resources", "items": [
            {"code": "CREW", "kind": "crew", "rate": "100", "quantity": "8"},
            {"code": "TOOLS", "kind": "equipment", "part_of": "CREW", "rate": "3% * total(1)"}]}]}"#;
    let mut document = Document::from_bytes(file).unwrap();
    assert_eq!(document.total().unwrap(), 800.into());
    assert_eq!(document.item("TOOLS").unwrap().total(), Some(24.into()));
    judge::amounts(&document, &Snapshot::of(&document)).unwrap();
    // The crew forgets the member, and so does not come to stand for it.
    document.edit(edits(r#"{"op":"remove_item","item":"TOOLS"}"#)).unwrap();
    document.edit(edits(r#"{"op":"remove_value","item":"CREW","index":0}"#)).unwrap();
    assert_eq!(document.total().unwrap(), 0.into());
}
