//! Finds the few selectors that may take an element, without trying the others.
//!
//! A way through a selector needs certain facts of an element: its class, a type's name, a
//! property's value. Each fact is hashed to a key, and the selector is filed in a trie under its
//! sorted keys. An element's own keys lead to the selectors whose keys it has all of, so a facet
//! that many selectors share costs nothing. Candidates are then matched in full, so a key too many
//! on an element, or two facts with one hash, cost only time.

use std::hash::{BuildHasher, Hash};

use rust_decimal::Decimal;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::matching::Found;
use super::{Comparison, Facet, Operand, Pattern, Selector, Subject, Test};
use crate::building::{Element, Survey};
use crate::number;

/// More keys than this narrow nothing down, and would let a long selector fill the trie.
const MOST_KEYS: usize = 12;

const ROOT: u64 = 1;
const CLASS: u64 = 2;
const ID: u64 = 3;
const SET: u64 = 4;
const PROPERTY: u64 = 5;
const SUBJECT: u64 = 6;

type Keys = SmallVec<[u64; 16]>;

/// Selectors, each under a number of the caller's.
#[derive(Clone, Default)]
pub struct SelectorIndex {
    /// The trie, by the hash of the way to each node: the selectors whose keys end there.
    nodes: FxHashMap<u64, SmallVec<[u32; 2]>>,
    /// The keys that any selector needs.
    needed: FxHashSet<u64>,
    /// By the key of each subject that is tested: the lengths of the prefixes that are asked for.
    tested: FxHashMap<u64, SmallVec<[usize; 2]>>,
    /// Those subjects, but for properties: an element has fewer of them than selectors may name.
    subjects: Vec<(u64, Subject)>,
    tests_properties: bool,
}

fn key(within: u64, fact: impl Hash) -> u64 {
    // Fx alone is nearly linear, so that the ways through the trie would collide.
    FxBuildHasher.hash_one((within, fact)).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
}

/// Text that reads as a number equals that number, so it has the number's key.
fn text_key(subject: u64, text: &str) -> u64 {
    number::parse(text.trim()).map_or_else(|_| key(subject, text), |it| key(subject, it))
}

fn prefix_key(subject: u64, prefix: &[u8]) -> u64 {
    key(!subject, prefix)
}

impl SelectorIndex {
    /// Files a selector under `number`.
    pub fn insert(&mut self, selector: &Selector, number: u32) {
        for keys in self.ways(selector) {
            let mut node = ROOT;
            for next in keys {
                self.needed.insert(next);
                self.nodes.entry(node).or_default();
                node = key(node, next);
            }
            self.nodes.entry(node).or_default().push(number);
        }
    }

    /// The sorted keys of each way in which an element comes to be selected: a class or an id
    /// brings it into a list, or the list starts from all, and it passes the filters after that.
    fn ways(&mut self, selector: &Selector) -> Vec<Keys> {
        let mut ways = Vec::new();
        for list in selector.lists.iter() {
            let mut filters = Keys::new();
            for (at, facet) in list.iter().enumerate().rev() {
                let starts = match facet {
                    Facet::Class { class, synonym, excludes: false } => {
                        [Some(class), synonym.as_ref()].map(|it| it.map(|it| key(CLASS, it)))
                    }
                    Facet::Id { id, excludes: false } => [Some(key(ID, id.as_str())), None],
                    _ => {
                        if let Facet::Filter(subject, test) = facet {
                            self.need(subject, test, &mut filters);
                            filters.truncate(MOST_KEYS);
                        }
                        ways.extend((at == 0).then(|| filters.clone()));
                        continue;
                    }
                };
                let with_filters = |start| filters.iter().copied().chain([start]).collect();
                ways.extend(starts.into_iter().flatten().map(with_filters));
            }
        }
        for keys in &mut ways {
            keys.sort_unstable();
            keys.dedup();
        }
        ways
    }

    /// Adds the keys that every element has which passes a filter.
    fn need(&mut self, subject: &Subject, test: &Test, keys: &mut Keys) {
        // What is asked to be absent leaves no trace.
        if test.negated != matches!(test.operand, Operand::Null) {
            return;
        }
        let own = match subject {
            Subject::Property { set, name } => {
                self.tests_properties = true;
                if let Pattern::Text(set) = set {
                    keys.push(key(SET, set.as_str()));
                }
                let Pattern::Text(name) = name else { return };
                key(PROPERTY, name.as_str())
            }
            Subject::Attribute(name) => key(SUBJECT, name.as_str()),
            _ => key(SUBJECT, std::mem::discriminant(subject)),
        };
        if !self.tested.contains_key(&own) && !matches!(subject, Subject::Property { .. }) {
            self.subjects.push((own, subject.clone()));
        }
        let lengths = self.tested.entry(own).or_default();
        keys.push(match (&test.operand, test.comparison) {
            (Operand::Flag(flag), _) => key(own, Decimal::from(u8::from(*flag))),
            (Operand::Pattern(Pattern::Text(text), _), Comparison::Equal) => text_key(own, text),
            (Operand::Pattern(Pattern::Regex(regex), _), _) => {
                if !lengths.contains(&regex.prefix.len()) {
                    lengths.push(regex.prefix.len());
                }
                prefix_key(own, regex.prefix.as_bytes())
            }
            _ => own,
        });
    }

    /// The numbers of all the selectors that take `element`, and of few others, in order.
    pub fn candidates<'a>(&self, survey: Survey<'a>, element: &'a Element) -> SmallVec<[u32; 8]> {
        let (keys, mut found) = (self.keys_of(survey, element), SmallVec::<[u32; 8]>::new());
        let mut pending = SmallVec::<[(u64, usize); 16]>::from_slice(&[(ROOT, 0)]);
        while let Some((node, from)) = pending.pop() {
            let Some(numbers) = self.nodes.get(&node) else { continue };
            found.extend_from_slice(numbers);
            pending.extend((from..keys.len()).map(|at| (key(node, keys[at]), at + 1)));
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The keys of an element that some selector needs, in order.
    fn keys_of<'a>(&self, survey: Survey<'a>, element: &'a Element) -> Keys {
        let mut keys = Keys::new();
        let mut add = |key| keys.extend(self.needed.get(&key).copied());
        add(key(ID, element.id()));
        element.traits.class.lineage(survey.elements.edition).for_each(|it| add(key(CLASS, it)));
        for (own, subject) in &self.subjects {
            survey.any_value(element, subject, &mut |value| {
                self.value_keys(*own, value, &mut add);
                false
            });
        }
        for holder in survey.with_type(element).take(if self.tests_properties { 2 } else { 0 }) {
            for set in &holder.traits.property_sets {
                add(key(SET, set.name.as_str()));
                for (name, value) in &set.properties {
                    self.value_keys(key(PROPERTY, name.as_str()), value.into(), &mut add);
                }
            }
            for quantity in holder.quantities() {
                add(key(SET, quantity.set()));
                if let Some((amount, _)) = survey.resolve(quantity) {
                    self.value_keys(
                        key(PROPERTY, quantity.name()),
                        Found::Number(amount),
                        &mut add,
                    );
                }
            }
        }
        keys.sort_unstable();
        keys.dedup();
        keys
    }

    fn value_keys(&self, subject: u64, value: Found<'_>, add: &mut dyn FnMut(u64)) {
        let Some(lengths) = self.tested.get(&subject) else { return };
        add(subject);
        let mut add_text = |text: &str| {
            add(text_key(subject, text));
            let prefixes = lengths.iter().filter_map(|&length| text.as_bytes().get(..length));
            prefixes.for_each(|prefix| add(prefix_key(subject, prefix)));
        };
        match value {
            Found::Text(text) => add_text(text),
            Found::List(list) => list.iter().for_each(|text| add_text(text)),
            Found::Flag(flag) => add(key(subject, Decimal::from(u8::from(flag)))),
            Found::Number(number) => add(key(subject, number)),
        }
    }
}
