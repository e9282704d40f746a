//! Items whose stored quantities are compared with their elements.

use costgraph::edit::{
    AssignElements, ChangeElement, RefreshQuantities, RemoveElement, SetElementQuantity,
    SetQuantity, SetSharedQuantity, UnassignElements,
};
use costgraph::{Document, Quantity};

use crate::{HOUSE, house, id, messages, number, quantity};

/// The number of the record that holds `text`.
fn record(text: &str) -> &'static str {
    HOUSE.lines().find(|line| line.contains(text)).unwrap().split('=').next().unwrap()
}

/// Brickwork and paint share the areas of two walls. Doors counts two of its three.
pub fn costs() -> String {
    let [a, b, x, y, z] =
        ["WallA", "WallB", "DoorA", "DoorB", "DoorC"].map(|it| record(&format!("'{}'", id(it))));
    let [north, south] = ["28.2", "$,30.,"].map(record);
    format!(
        "#901=IFCCOSTVALUE($,$,IFCMONETARYMEASURE(100.),$,$,$,$,$,$,$);
#902=IFCCOSTVALUE($,$,IFCMONETARYMEASURE(10.),$,$,$,$,$,$,$);
#903=IFCCOSTVALUE($,$,IFCMONETARYMEASURE(300.),$,$,$,$,$,$,$);
#904=IFCQUANTITYCOUNT('Doors',$,$,2,$);
#911=IFCCOSTITEM('1000000000000000000011',$,'Brickwork',$,$,'1',$,(#901),({north},{south}));
#912=IFCCOSTITEM('1000000000000000000012',$,'Paint',$,$,'2',$,(#902),({north},{south}));
#913=IFCCOSTITEM('1000000000000000000013',$,'Doors',$,$,'3',$,(#903),(#904));
#920=IFCCOSTSCHEDULE('1000000000000000000020',$,'Estimate',$,$,$,.ESTIMATE.,$,$,$);
#921=IFCRELASSIGNSTOCONTROL('1000000000000000000021',$,$,$,({a},{b}),$,#911);
#922=IFCRELASSIGNSTOCONTROL('1000000000000000000022',$,$,$,({a},{b}),$,#912);
#923=IFCRELASSIGNSTOCONTROL('1000000000000000000023',$,$,$,({x},{y},{z}),$,#913);
#924=IFCRELASSIGNSTOCONTROL('1000000000000000000024',$,$,$,(#911,#912,#913),$,#920);"
    )
}

fn refreshed() -> Document {
    let mut house = house(&costs());
    house.edit([RefreshQuantities::new()]).unwrap();
    house
}

fn quantities(house: &Document) -> [String; 3] {
    ["1", "2", "3"].map(|item| quantity(house, item))
}

#[test]
fn a_stored_count_is_trusted_until_it_is_refreshed() {
    let mut house = house(&costs());
    assert_eq!(quantity(&house, "3"), "2");
    assert_eq!(
        messages(&house),
        ["stale-count: 3 (Doors): it counts 2, and has 3 elements assigned"]
    );
    assert_eq!(house.edit([RefreshQuantities::new()]).unwrap().changed().len(), 1);
    assert_eq!((quantity(&house, "3"), messages(&house)), ("3".into(), vec![]));
}

#[test]
fn a_count_of_sacks_says_nothing_about_elements() {
    let mut house = house(&costs());
    house.edit([SetQuantity::new("3", 40).unit("sack")]).unwrap();
    assert_eq!(messages(&house), [""; 0]);
}

#[test]
fn a_shared_quantity_is_one_input_from_either_side() {
    let mut house = refreshed();
    house.edit([SetElementQuantity::new(id("WallA"), "NetSideArea", 20)]).unwrap();
    assert_eq!(quantities(&house), ["50 m2", "50 m2", "3"]);
    house.edit([SetSharedQuantity::new(record("28.2"), Quantity::of(25, "m2"))]).unwrap();
    let wall = house.element(&id("WallA")).unwrap();
    assert_eq!(wall.quantities()[1].amount(), Some(number("25")));
    let wall = wall.with_quantity("Qto_WallBaseQuantities", "NetSideArea", 10, "m2");
    house.edit([ChangeElement::new(wall)]).unwrap();
    assert_eq!(
        (quantities(&house), messages(&house)),
        (["40 m2", "40 m2", "3"].map(String::from), vec![])
    );
}

#[test]
fn removed_elements_take_their_shared_quantities_and_leave_counts_stale() {
    let mut house = refreshed();
    let gone = ["WallA", "WallB", "DoorA", "DoorB", "DoorC"];
    house.edit(gone.map(|tag| RemoveElement::new(id(tag)))).unwrap();
    assert_eq!(quantities(&house), ["0 m2", "0 m2", "3"]);
    assert_eq!(
        messages(&house),
        ["stale-count: 3 (Doors): it counts 3, and has 0 elements assigned"]
    );
    house.undo().unwrap();
    assert_eq!(
        (quantities(&house), messages(&house)),
        (["58.2 m2", "58.2 m2", "3"].map(String::from), vec![])
    );
}

#[test]
fn assigning_changes_no_amount_until_the_refresh() {
    let mut house = refreshed();
    house.edit([AssignElements::new("2", vec![id("WallD").into()])]).unwrap();
    house.edit([UnassignElements::new("2", vec![id("WallB").into()])]).unwrap();
    let stale = "stale-count: 2 (Paint): it stores 58.2 m2, and the NetSideArea of its 2 elements is 38.4 m2";
    assert_eq!(messages(&house), [stale]);
    house.edit([RefreshQuantities::new().item("2")]).unwrap();
    assert_eq!(quantities(&house), ["58.2 m2", "38.4 m2", "3"]);
    house.edit([RefreshQuantities::new().item("2").quantity("Length")]).unwrap();
    assert_eq!(quantity(&house, "2"), "14000 mm");
}

#[test]
fn a_line_is_split_over_its_elements_without_a_remainder() {
    let mut house = house(&costs());
    let cost = house.element_cost(&id("WallA")).unwrap();
    assert_eq!((cost.total, cost.lines.len()), (Some(number("3102")), 2));
    house.set_rate("3", 50).unwrap();
    let doors = house.line_elements("3").unwrap();
    let amounts: Vec<_> = doors.iter().map(|it| it.amount.unwrap()).collect();
    assert_eq!(amounts, ["33.3333333333", "33.3333333334", "33.3333333333"].map(number));
    assert_eq!(
        (doors[2].storey.as_deref(), doors[2].type_name.as_deref()),
        (Some("First floor"), Some("Flush 900"))
    );
}
