//! The index of selectors misses none that a full scan finds, and offers few others.

use costgraph_model::building::{Element, Property, Selector, SelectorIndex};
use costgraph_model::{Decimal, Estimate};
use fastrand::Rng;

const CLASSES: [&str; 7] = [
    "IfcWall",
    "IfcWallStandardCase",
    "IfcSlab",
    "IfcWallType",
    "IfcBuildingStorey",
    "IfcZone",
    "IfcTask",
];
const WORDS: [&str; 9] = ["a", "ab", "Tür", "1", "1.0", " 1", "0", "2.5", ""];
const NAMES: [&str; 3] = ["P", "Q", "PQ"];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn any_id(random: &mut Rng) -> String {
    format!("{:0>22}", random.u8(..30))
}

fn any_value(random: &mut Rng) -> Property {
    match random.u8(..4) {
        0 => random.bool().into(),
        1 => Decimal::new(random.i64(0..6) * 50, 2).into(),
        2 => Property::List((0..random.u8(..3)).map(|_| pick(random, &WORDS).into()).collect()),
        _ => pick(random, &WORDS).into(),
    }
}

fn any_element(random: &mut Rng) -> Element {
    let element = Element::new(&any_id(random), pick(random, &CLASSES)).unwrap();
    (0..random.u8(..16)).fold(element, |it, _| {
        let (id, word) = (any_id(random), pick(random, &WORDS));
        let (set, name) = (pick(random, &NAMES), pick(random, &NAMES));
        match random.u8(..12) {
            0 => it.with_name(word),
            1 => it.with_type(&id),
            2 => it.with_container(&id),
            3 => it.with_parent(&id),
            4 => it.with_group(&id),
            5 => it.with_material(word),
            6 => it.with_classification(set, word, name),
            7 => it.with_attribute(
                pick(random, &["PredefinedType", "Description"]),
                any_value(random),
            ),
            8 => it.with_quantity(set, name, Decimal::new(random.i64(0..6) * 5, 1), "m"),
            _ => it.with_property(set, name, any_value(random)),
        }
    })
}

fn any_facet(random: &mut Rng) -> String {
    let not = pick(random, &["", "", "", "!"]);
    let subject = match random.u8(..10) {
        0 | 1 => return format!("{not}{}", pick(random, &CLASSES)),
        2 => return format!("{not}{}", pick(random, &["IfcBuildingElement", "IfcRoot"])),
        3 => return format!("{not}{}", any_id(random)),
        4 | 5 => {
            pick(random, &["type", "material", "classification", "location", "group", "parent"])
        }
        6 => pick(random, &["Name", "GlobalId", "PredefinedType", "Description"]),
        _ => pick(random, &["P.P", "P.Q", "Q.PQ", "/P/.Q", "P./P.*/", "/Q/./Q/"]),
    };
    let value = match random.u8(..8) {
        0 => return format!("{subject}{}1", pick(random, &[">", ">=", "<", "<="])),
        1 => pick(random, &["NULL", "TRUE", "FALSE"]).to_owned(),
        2 => {
            pick(random, &["/a/", "/ab?/", "/Tü/", "/a|1/", "/(?i)A/", "/^1./", "/0+/"]).to_owned()
        }
        3 => any_id(random),
        _ => Selector::quote(pick(random, &WORDS)),
    };
    format!("{subject}{not}{}{value}", pick(random, &["=", "=", "*="]))
}

fn any_selector(random: &mut Rng) -> Selector {
    let mut text = any_facet(random);
    for _ in 0..random.u8(..4) {
        text = format!("{text} {} {}", pick(random, &[",", ",", "+"]), any_facet(random));
    }
    text.parse().unwrap()
}

#[test]
fn no_selector_that_takes_an_element_is_missed() {
    let (mut taken, mut offered, mut pairs) = (0, 0, 0);
    for seed in 0..60 {
        let (mut random, mut estimate) = (Rng::with_seed(seed), Estimate::default());
        (0..40).for_each(|_| _ = estimate.building.update(|all| all.add(any_element(&mut random))));
        let selectors: Vec<_> = (0..2 * seed + 2).map(|_| any_selector(&mut random)).collect();
        let (mut index, survey) = (SelectorIndex::default(), estimate.survey());
        (0..).zip(&selectors).for_each(|(at, it)| index.insert(it, at));
        for (_, element) in survey.elements.iter() {
            let candidates = index.candidates(survey, element);
            for (at, selector) in (0..).zip(&selectors) {
                let takes = survey.selects(selector, element);
                assert!(!takes || candidates.contains(&at), "{selector:?} on {element:?}");
                (taken, pairs) = (taken + usize::from(takes), pairs + 1);
            }
            offered += candidates.len();
        }
    }
    assert!(taken > pairs / 10 && offered < pairs * 2 / 3, "{taken}, {offered} of {pairs}");
}

#[test]
fn an_element_meets_one_selector_among_a_thousand() {
    let shapes: [fn(u32) -> String; 10] = [
        |n| format!("type=T{n}"),
        |n| format!("IfcWall, IfcSlab, type=\"Type {n}\""),
        |n| format!("IfcWall, Common.IsExternal=TRUE, Cost.Code={n}"),
        |n| format!("IfcWall, material=M{}, location=L{}", n / 30, n % 30),
        |n| format!("/Co.*/.Code={n}.0, material!=glass"),
        |n| format!("Own{n}.Size>2"),
        |n| format!("Cost.Has{n}!=NULL"),
        |n| format!("classification=/EF_{n}_/"),
        |n| format!("{n:0>22} + IfcSlab, Name=E{n}"),
        |n| format!("! IfcSlab, group=G{n}, parent=L{}", n % 30),
    ];
    let mut estimate = Estimate::default();
    for n in (0..1000).step_by(7) {
        let of_type = Element::new(&format!("T{n}"), "IfcWallType").unwrap();
        let of_type =
            of_type.with_name(&format!("Type {n}")).with_material(&format!("M{}", n / 30));
        let wall = Element::new(&format!("{n:0>22}"), "IfcWall")
            .unwrap()
            .with_type(of_type.id())
            .with_container(&format!("L{}", n % 30))
            .with_group(&format!("G{n}"))
            .with_classification("Uniclass", &format!("EF_{n}_10"), "")
            .with_property("Common", "IsExternal", true)
            .with_property("Cost", "Code", Decimal::from(n))
            .with_property("Cost", &format!("Has{n}"), "yes")
            .with_quantity(&format!("Own{n}"), "Size", 3, "m");
        estimate.building.update(|all| all.add(of_type).and(all.add(wall))).unwrap();
    }
    for shape in shapes {
        let (mut index, survey) = (SelectorIndex::default(), estimate.survey());
        (0..1000).for_each(|n| index.insert(&shape(n).parse().unwrap(), n));
        for n in (0..1000).step_by(7) {
            let wall = survey.by_id(&format!("{n:0>22}")).unwrap();
            assert_eq!(index.candidates(survey, wall)[..], [n], "{}", shape(n));
        }
    }
}
