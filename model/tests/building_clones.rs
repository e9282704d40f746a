//! A clone of a building shares its memory, and stays as it was.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use costgraph_model::building::{Building, Class, Edition, Element, ElementSource, Elements};
use costgraph_model::{ElementId, Id, ItemId};

const WALLS: usize = 5000;

#[derive(Default)]
struct Walls {
    reads: AtomicUsize,
}

fn wall(number: usize, of_type: &str) -> Element {
    Element::new(&format!("w{number}"), "IfcWall").unwrap().with_type(of_type)
}

impl ElementSource for Walls {
    fn read(&self, _: &dyn Fn(ElementId, Class, Edition) -> bool) -> Elements {
        self.reads.fetch_add(1, Ordering::Relaxed);
        let mut elements = Elements::default();
        (0..WALLS).for_each(|number| _ = elements.add(wall(number, "brick")).unwrap());
        elements
    }
}

#[test]
fn a_change_after_a_clone_copies_only_its_neighbours() {
    let (source, mut building) = (Arc::new(Walls::default()), Building::default());
    let (item, ids) = (ItemId::from_index(0), (0..WALLS).map(ElementId::from_index));
    building.defer(source.clone());
    building.assign(item, ids.clone().collect(), true);
    let clone = building.clone();
    assert_eq!(clone.elements().dependents("brick").len(), WALLS);

    let [first, second] = [0, 1].map(ElementId::from_index);
    building.update(|all| all.put(first, None));
    building.update(|all| all.put(second, Some(wall(1, "block"))));
    building.update(|all| all.add(wall(0, "block"))).unwrap();
    building.assign(item, vec![first], false);

    let (then, now) = (clone.elements(), building.elements());
    let state = |it: &Building| {
        let users = ["brick", "block"].map(|id| it.elements().dependents(id).len());
        (it.elements().find("w0").unwrap().0.index(), users, it.elements_of(item).count())
    };
    assert_eq!(state(&clone), (0, [WALLS, 0], WALLS));
    assert_eq!(state(&building), (WALLS, [WALLS - 2, 2], WALLS - 1));
    let is_copy = |&id: &ElementId| {
        then.get(id).map(std::ptr::from_ref) != now.get(id).map(std::ptr::from_ref)
    };
    assert!(ids.filter(is_copy).count() < 64);
    assert_eq!(source.reads.load(Ordering::Relaxed), 1);
}
