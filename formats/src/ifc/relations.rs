//! Reads the records that nest and assign items, and notes what damaged ones could concern.

use std::ops::Range;

use costgraph_model::{Code, Fault, Id, ItemId, Owner, ScheduleId};
use rustc_hash::FxHashMap;

use super::batches::Meter;
use super::catalog::{Catalog, Entity};
use super::fields::{Fields, Wanted, unreadable};
use super::layout::{ASSIGNS, NESTS, Relationship};
use super::misspelt::is_about_costs;
use super::notes::Notes;
use crate::ReadError;
use crate::step::{Ranks, Record};

/// What a file says about who stands under whom, in the file's order and not yet checked.
#[derive(Default)]
pub(super) struct Relations {
    /// Parent and child.
    pub nestings: Vec<(ItemId, ItemId)>,
    pub assignments: Vec<(ScheduleId, ItemId)>,
    /// Parent and child.
    pub nested_schedules: Vec<(ScheduleId, ScheduleId)>,
    /// By line: the rate item that it takes its values from.
    pub links: Vec<Option<ItemId>>,
    /// Items, each with the number of a product, a task or the like that is assigned to it.
    pub elements: Vec<(ItemId, u64)>,
    /// Stand-ins for items that are not there, each with its record number. Their ids follow
    /// those of the real items.
    pub missing: Vec<(u64, Fault)>,
    /// Damage, with the items and schedules that it names.
    pub damage: Vec<(Fault, Vec<Owner>)>,
}

/// What a reference in a relationship leads to.
#[derive(Clone, Copy)]
enum Party {
    Cost(Owner),
    /// A product, a task or the like.
    Other,
    /// Nothing, or nothing that can be related.
    Missing,
}

struct Reader<'a, 'n> {
    catalog: &'a Catalog<'a>,
    notes: &'n mut Notes,
    relations: Relations,
    stand_ins: FxHashMap<u64, ItemId>,
    items: Ranks,
}

impl Relations {
    pub fn read(
        catalog: &Catalog<'_>,
        notes: &mut Notes,
        meter: &Meter<'_>,
    ) -> Result<Self, ReadError> {
        let count = catalog.items.len();
        let (links, nestings) = (vec![None; count], Vec::with_capacity(count));
        let relations = Self { links, nestings, ..Self::default() };
        let (stand_ins, items) = (FxHashMap::default(), Ranks::new(catalog.cost_items()));
        let mut reader = Reader { catalog, notes, relations, stand_ins, items };
        if !catalog.items.is_empty() || !catalog.schedules.is_empty() {
            for batch in catalog.relationships.chunks(4096) {
                meter.add(0)?;
                batch.iter().for_each(|&position| reader.read(catalog.file.at(position)));
            }
        }
        reader.note_damage();
        Ok(reader.relations)
    }
}

impl<'a> Reader<'a, '_> {
    fn read(&mut self, record: Record<'a>) {
        let result = match self.catalog.entity(record) {
            Entity::Foreign => Ok(()),
            entity @ Entity::Assigns => self.relate(record, entity, &ASSIGNS),
            entity => self.relate(record, entity, &NESTS),
        };
        if let Err(fault) = result {
            self.suspect(fault, record.span());
        }
    }

    fn relate(
        &mut self,
        record: Record<'a>,
        entity: Entity,
        layout: &Relationship,
    ) -> Result<(), Fault> {
        let fields = Fields::of(self.catalog, record, &layout.count)?;
        let head_id = fields.get(layout.relating).reference();
        let head_id = head_id.map_err(|flaw| fields.flawed(layout.relating, flaw))?;
        let head = self.party(head_id);
        let lost_head = || fields.dangling(layout.relating, head_id, Wanted::Control);
        let mut suspects = Vec::new();
        for id in fields.get(layout.related).references() {
            let id = id.map_err(|flaw| fields.flawed(layout.related, flaw))?;
            let lost = || fields.dangling(layout.related, id, Wanted::Item);
            match (head, self.party(id)) {
                (Party::Cost(Owner::Item(item)), Party::Other) if entity == Entity::Assigns => {
                    self.relations.elements.push((item, id));
                }
                (Party::Cost(Owner::Item(rate)), member) if entity == Entity::Assigns => {
                    self.link(record, rate, member, lost);
                }
                (Party::Cost(owner), Party::Cost(Owner::Item(item))) => self.put(owner, item),
                (Party::Cost(Owner::Schedule(parent)), Party::Cost(Owner::Schedule(child))) => {
                    self.relations.nested_schedules.push((parent, child));
                }
                (Party::Cost(Owner::Schedule(_)), Party::Other) => {}
                (Party::Cost(owner), _) => {
                    let stand_in = self.stand_in(id, lost);
                    self.put(owner, stand_in);
                }
                // A project may aggregate costs, and a work plan or an order control them.
                (Party::Other, Party::Cost(Owner::Schedule(_))) => {}
                (Party::Other, _) if entity != Entity::Nests => {}
                (_, Party::Cost(Owner::Item(child))) if entity != Entity::Assigns => {
                    let parent = self.stand_in(head_id, lost_head);
                    self.relations.nestings.push((parent, child));
                    suspects = vec![Owner::Item(parent)];
                }
                (_, Party::Cost(member)) => suspects.push(member),
                _ => {}
            }
        }
        if !suspects.is_empty() {
            self.relations.damage.push((lost_head(), suspects));
        }
        Ok(())
    }

    #[inline]
    fn party(&self, id: u64) -> Party {
        self.catalog.file.get(id).map_or(Party::Missing, |record| self.party_of(record))
    }

    #[inline]
    fn party_of(&self, record: Record<'_>) -> Party {
        let position = record.position();
        match self.catalog.entity(record) {
            Entity::Item => Party::Cost(Owner::Item(ItemId::from_index(self.items.of(position)))),
            Entity::Schedule => {
                let index = self.catalog.schedules.partition_point(|&it| it < position);
                Party::Cost(Owner::Schedule(ScheduleId::from_index(index)))
            }
            Entity::Other | Entity::Project | Entity::Resource | Entity::Task
                if !record.is_ambiguous() =>
            {
                Party::Other
            }
            _ => Party::Missing,
        }
    }

    fn put(&mut self, owner: Owner, item: ItemId) {
        match owner {
            Owner::Item(parent) => self.relations.nestings.push((parent, item)),
            Owner::Schedule(schedule) => self.relations.assignments.push((schedule, item)),
        }
    }

    fn link(&mut self, record: Record<'_>, rate: ItemId, member: Party, lost: impl Fn() -> Fault) {
        match member {
            Party::Cost(Owner::Item(line)) => {
                let first = *self.relations.links[line.index()].get_or_insert(rate);
                if first != rate {
                    self.notes.add_on_item(Code::BadRecord, line, || {
                        let cause =
                            format!("record {record} links it to a second rate; the first is used");
                        (Some(record.line()), cause)
                    });
                }
            }
            // A missing line spoils the section that lists it, and a missing element no amount.
            Party::Missing => self.notes.add_on_item(Code::BadRecord, rate, || {
                (Some(record.line()), lost().cause().to_owned())
            }),
            _ => {}
        }
    }

    fn stand_in(&mut self, id: u64, fault: impl FnOnce() -> Fault) -> ItemId {
        *self.stand_ins.entry(id).or_insert_with(|| {
            let index = self.catalog.items.len() + self.relations.missing.len();
            self.relations.missing.push((id, fault()));
            ItemId::from_index(index)
        })
    }

    /// Casts doubt on the costs that damaged text names, or notes the damage if it names none.
    fn suspect(&mut self, fault: Fault, text: Range<usize>) {
        let (file, start) = (self.catalog.file, text.start);
        let named = file.mentioned(text).filter_map(|record| match self.party_of(record) {
            Party::Cost(owner) => Some(owner),
            _ => None,
        });
        let named: Vec<Owner> = named.collect();
        if named.is_empty() {
            self.notes.add(Code::BadRecord, file.line(start), || fault.cause().to_owned());
        } else {
            self.relations.damage.push((fault, named));
        }
    }

    /// Accounts for the damage that the scan found, outside the records that costs decode.
    fn note_damage(&mut self) {
        let (catalog, file) = (self.catalog, self.catalog.file);
        for stray in file.strays() {
            let cause = format!("the text on line {} is not a record", file.line(stray.start));
            self.suspect(Fault::new(Code::MissingEntity, cause), stray.clone());
        }
        for record in catalog.relationships.iter().map(|&position| file.at(position)) {
            if catalog.entity(record) == Entity::Foreign && is_about_costs(record) {
                let fault = unreadable(record, "it is a complex instance, or of an unknown entity");
                self.suspect(fault, record.span());
            }
        }
        let is_unread = |record: &Record<'_>| match catalog.entity(*record) {
            Entity::Foreign => !is_about_costs(*record),
            entity => entity == Entity::Other,
        };
        for record in file.broken().filter(is_unread) {
            let fault = unreadable(record, "a quote, a bracket or its semicolon is missing");
            // Without its name, it may have been a nesting.
            if record.name().is_empty() {
                self.suspect(fault, record.span());
            } else {
                self.notes.add(Code::BadRecord, record.line(), || fault.cause().to_owned());
            }
        }
        for (first, later) in file.duplicates() {
            self.notes.add(Code::BadRecord, later.line(), || {
                let (id, first) = (later.id(), first.line());
                format!("record #{id} is written twice, on lines {first} and {}", later.line())
            });
        }
    }
}
