//! An export that comes back: rows are known by their ids, and may come, go and move.

use costgraph_formats::sheet::read::Role;
use costgraph_formats::sheet::write::REPEAT;
use costgraph_model::edit::{
    AddItem, AddSchedule, LinkRate, MoveItem, RemoveItem, RenameItem, SetMarkup, SetRounding,
};
use costgraph_model::{Edit, Estimate, Item, ItemId, Owner, Ref, ScheduleId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::comparison::{Comparison, Step, cell_change};
use super::figures::reads_as;
use super::order::longest_rise;
use super::rates::figure;
use crate::error::Result;

/// The sheet's items, and ours that have their ids.
pub type Matches = FxHashMap<ItemId, ItemId>;

/// An owner in our document, which an earlier edit may have to add first.
#[derive(Clone)]
enum Destination {
    Item(Ref<ItemId>),
    Schedule(Ref<ScheduleId>),
}

impl<'a> Comparison<'a> {
    pub(super) fn matches(&self) -> Matches {
        let rows = self.theirs().items.iter().filter(|_| self.sheet.origin.sheet.is_some());
        let known = rows.filter(|(_, item)| !item.label.id().is_empty());
        known.filter_map(|(row, it)| Some((row, self.ours().item_by_id(it.label.id())?))).collect()
    }

    /// Whether the sheet is the export of one of our schedules, though it has none of its rows.
    pub(super) fn is_of_our_schedule(&self) -> bool {
        let mut sheets = self.sheet.origin.sheet.iter().flat_map(|it| &it.sheets);
        let is_ours = |id| self.ours().schedules.iter().any(|(_, ours)| ours.id == id);
        sheets.any(|it| it.is_export && it.columns.iter().any(|it| it.role == Some(Role::Id)))
            && self.theirs().schedules.iter().any(|(_, it)| is_ours(it.id.clone()))
    }

    pub(super) fn ours(&self) -> &'a Estimate {
        self.bill.estimate()
    }

    pub(super) fn theirs(&self) -> &'a Estimate {
        self.sheet.bill.estimate()
    }

    pub(super) fn match_by_id(&mut self, matches: &Matches) -> Result<()> {
        let theirs = self.theirs();
        let rows = theirs.items.iter().filter(|(_, it)| !it.label.id().starts_with(REPEAT));
        let rows: Vec<_> = rows.collect();
        rows.iter().try_for_each(|&(row, _)| self.sheet.check(row))?;
        let destinations: Vec<_> =
            theirs.schedule_order.iter().map(|&it| (it, self.destination(it, matches))).collect();
        let gone = self.gone(matches);
        self.free_codes(&rows, matches, &gone);
        for (schedule, destination) in destinations {
            self.arrange(schedule.into(), &destination, matches);
            for (row, _) in theirs.outline.descendants(schedule) {
                self.arrange(row.into(), &Destination::Item(self.name_of(row, matches)), matches);
            }
        }
        for &(row, item) in &rows {
            let link = item.link.map(|rate| self.name_of(rate, matches));
            match matches.get(&row) {
                Some(&id) => {
                    self.compare_texts(id, row, item);
                    self.compare_figures(id, row, link);
                }
                None => self.complete_new(row, item, link),
            }
        }
        // From the end, so that a formula goes before the rows above that it refers to.
        for &id in gone.iter().rev() {
            let total = self.bill.engine.total(id).map(figure).unwrap_or_default();
            self.change(
                (id, None),
                "removed",
                [total, String::new()],
                vec![RemoveItem::new(id).into()],
            );
        }
        Ok(())
    }

    /// Our schedule with the id of the sheet's, or else with its rows, or else a new one.
    fn destination(&mut self, id: ScheduleId, matches: &Matches) -> Destination {
        let (ours, theirs) = (self.ours(), self.theirs());
        let schedule = theirs.schedules.get(id).cloned().unwrap_or_default();
        let by_id = ours.schedules.iter().find(|it| it.1.id == schedule.id).map(|it| it.0);
        let by_rows = || {
            let mut known = theirs.outline.descendants(id).filter_map(|(row, _)| matches.get(&row));
            ours.outline.schedule_of(*known.next()?)
        };
        if let Some(destination) = by_id.or_else(by_rows) {
            self.schedules.push((id, destination));
            return Destination::Schedule(destination.into());
        }
        let key = schedule.id.unwrap_or_default();
        let edit = AddSchedule::new(schedule.name).id(key.clone()).kind(schedule.kind);
        self.quietly(None, vec![edit.into()]);
        Destination::Schedule(key.as_str().into())
    }

    /// Our items that the sheet's schedules no longer have, in order.
    fn gone(&self, matches: &Matches) -> Vec<ItemId> {
        let mut settled: FxHashSet<_> = matches.values().copied().collect();
        let items = self.schedules.iter().flat_map(|it| self.ours().outline.descendants(it.1));
        items.map(|(id, _)| id).filter(|&id| settled.insert(id)).collect()
    }

    /// Rows may swap codes, or take that of a deleted row, so the old ones go first.
    fn free_codes(&mut self, rows: &[(ItemId, &Item)], matches: &Matches, gone: &[ItemId]) {
        let code = |id| self.bill.estimate().items.get(id).map_or("", |it| it.label.code());
        let (mut wanted, mut leaving) = (FxHashSet::default(), gone.to_vec());
        for (row, item) in rows.iter().filter(|it| self.sheet.has(it.0, Role::Code)) {
            let matched = matches.get(row).copied();
            if matched.is_none_or(|id| !reads_as(code(id), item.label.code())) {
                wanted.insert(item.label.code());
                leaving.extend(matched);
            }
        }
        leaving.retain(|&id| !code(id).is_empty() && wanted.contains(code(id)));
        self.quietly(
            None,
            leaving.into_iter().map(|id| RenameItem::new(id).code("").into()).collect(),
        );
    }

    /// Adds and moves items until the children of `destination` stand as those of the sheet's `owner` do.
    fn arrange(&mut self, owner: Owner, destination: &Destination, matches: &Matches) {
        let (ours, theirs) = (self.ours(), self.theirs());
        let is_row =
            |row: &_| theirs.items.get(*row).is_some_and(|it| !it.label.id().starts_with(REPEAT));
        let rows: Vec<_> = theirs.outline.children(owner).filter(is_row).collect();
        let present = match destination {
            _ if rows.is_empty() => return,
            Destination::Item(item) => item.id().map(Owner::Item),
            Destination::Schedule(schedule) => schedule.id().map(Owner::Schedule),
        };
        let present = present.into_iter().flat_map(|it| ours.outline.children(it));
        let positions: FxHashMap<_, _> = present.zip(0..).collect();
        let (here, order): (Vec<_>, Vec<_>) =
            rows.iter().filter_map(|row| Some((*row, *positions.get(matches.get(row)?)?))).unzip();
        let staying = here.into_iter().zip(longest_rise(&order)).filter(|it| it.1).map(|it| it.0);
        let mut staying = staying.peekable();
        for row in rows {
            if staying.next_if_eq(&row).is_none() {
                let before = staying.peek().map(|&next| self.name_of(next, matches));
                self.put(row, matches.get(&row).copied(), destination.clone(), before);
            }
        }
    }

    fn put(
        &mut self,
        row: ItemId,
        matched: Option<ItemId>,
        destination: Destination,
        before: Option<Ref<ItemId>>,
    ) {
        let (parent, schedule) = match destination {
            Destination::Item(item) => (Some(item), None),
            Destination::Schedule(schedule) => (None, Some(schedule)),
        };
        if let Some(id) = matched {
            let mut edit = MoveItem::new(id);
            (edit.parent, edit.schedule, edit.before) = (parent, schedule, before);
            let places = [under(self.ours(), id), under(self.theirs(), row)];
            self.change((id, Some(row)), "moved", places, vec![edit.into()]);
            return;
        }
        let Some(item) = self.theirs().items.get(row) else { return };
        let mut edit = AddItem::new().id(self.theirs().global_id(row).as_str());
        edit = edit.code(item.label.code()).name(item.label.name());
        edit = edit.values(item.values.to_vec()).quantities(item.quantities.to_vec());
        edit.description.clone_from(&item.details().description);
        (edit.parent, edit.schedule, edit.before) = (parent, schedule, before);
        let total = self.sheet.bill.engine.total(row).map(figure).unwrap_or_default();
        let shown = Some(cell_change(&self.sheet.bill, row, "added", [String::new(), total]));
        self.steps.push(Step { edits: vec![edit.into()], shown, row: Some(row), derived: None });
    }

    /// What a new item can have only once all are there.
    fn complete_new(&mut self, row: ItemId, item: &Item, link: Option<Ref<ItemId>>) {
        let name = Ref::from(self.theirs().global_id(row).as_str());
        let mut edits = Vec::from_iter(link.map(|rate| LinkRate::new(name.clone(), rate).into()));
        if let Some(markup) = &item.details().markup {
            let mut edit = SetMarkup::new(name.clone()).kind(markup.kind).on(markup.on);
            edit.of_category.clone_from(&markup.of_category);
            edits.push(edit.into());
        }
        edits.extend(
            item.details().rounding.map(|it| SetRounding::new().rounding(it).item(name).into()),
        );
        if self.sheet.unknown_quantities.contains(&row) || self.sheet.unknown_rates.contains(&row) {
            let warning =
                format!("{} is added without a figure that it lacks", self.sheet.row(row));
            self.found.warnings.push(warning);
        }
        self.quietly(Some(row), edits);
    }

    fn compare_texts(&mut self, id: ItemId, row: ItemId, theirs: &Item) {
        let Some(ours) = self.ours().items.get(id) else { return };
        let texts = |item: &Item| {
            let description = item.details().description.as_deref().unwrap_or_default();
            [item.label.code(), item.label.name(), description].map(str::to_owned)
        };
        let roles = [Role::Code, Role::Name, Role::Description];
        for (role, (before, after)) in
            roles.into_iter().zip(texts(ours).into_iter().zip(texts(theirs)))
        {
            if !reads_as(&before, &after) && self.sheet.has(row, role) {
                let edit = match role {
                    Role::Code => RenameItem::new(id).code(after.as_str()),
                    Role::Name => RenameItem::new(id).name(after.as_str()),
                    _ => RenameItem::new(id).description(after.as_str()),
                };
                self.change((id, Some(row)), role.as_str(), [before, after], vec![edit.into()]);
            }
        }
    }

    fn name_of(&self, row: ItemId, matches: &Matches) -> Ref<ItemId> {
        matches
            .get(&row)
            .map_or_else(|| self.theirs().global_id(row).as_str().into(), |&id| id.into())
    }

    fn quietly(&mut self, row: Option<ItemId>, edits: Vec<Edit>) {
        self.steps.extend((!edits.is_empty()).then_some(Step {
            edits,
            shown: None,
            row,
            derived: None,
        }));
    }
}

/// Where an item stands, for people.
fn under(estimate: &Estimate, id: ItemId) -> String {
    let called = |id| match estimate.items.get(id).map_or("", |it| it.label.code()) {
        "" => estimate.title(id),
        code => code.to_owned(),
    };
    match (estimate.outline.parent(id).map(called), estimate.outline.previous(id).map(called)) {
        (Some(parent), Some(above)) => format!("in {parent}, below {above}"),
        (Some(parent), None) => format!("first in {parent}"),
        (None, Some(above)) => format!("below {above}"),
        (None, None) => "first".to_owned(),
    }
}
