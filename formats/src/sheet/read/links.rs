//! Rate links, and the files that they lead to.

use std::convert::Infallible;

use costgraph_model::{
    Code, Estimate, Expr, Fault, Id, ItemId, Named, Owner, ParameterId, Ref, References, Rewrite,
    Schedule, ScheduleId, ScheduleKind, SharedQuantityId, SharedValueId, Text, Value,
};
use rustc_hash::FxHashMap;

use super::book::Book;
use super::line::Line;
use super::words::fold;
use super::{Role, Scope, Stated};

pub struct Link {
    schedule: Box<str>,
    rate: Box<str>,
    /// The line's own price, and its column.
    own: Option<(costgraph_model::Decimal, usize)>,
}

impl Link {
    pub fn of(line: &Line<'_>) -> Option<Self> {
        let rate = Some(line.text(Role::RateId)).filter(|rate| !rate.is_empty())?.into();
        let own = line.rate().zip(line.header.prices.first().map(|it| it.0));
        Some(Self { schedule: line.text(Role::RateSchedule).into(), rate, own })
    }
}

/// Rates that a link can name.
struct PriceList {
    /// Folded: the schedule's, and its file's.
    names: [String; 2],
    title: Text,
    is_rates: bool,
    /// By code and by global id. A code that two have leads to neither.
    rates: FxHashMap<String, Option<ItemId>>,
}

pub fn resolve(book: &mut Book<'_>, links: Vec<(ItemId, Link)>) {
    let mut schedules: Vec<_> =
        book.estimate.schedules.iter().map(|(id, it)| (id, "", !it.is_priced())).collect();
    for &(name, rates) in book.options.rates {
        schedules.extend(
            import(&mut book.estimate, rates)
                .into_iter()
                .map(|(id, is_rates)| (id, name, is_rates)),
        );
    }
    if links.is_empty() {
        return;
    }
    let lists: Vec<_> =
        schedules.into_iter().filter_map(|it| price_list(&book.estimate, it)).collect();
    for (id, link) in links {
        match find(&lists, &link) {
            Ok(rate) => join(book, id, rate, &link),
            Err(cause) => fail(book, id, &link, &cause, lists.iter().any(|it| it.is_rates)),
        }
    }
}

fn price_list(
    estimate: &Estimate,
    (id, file, is_rates): (ScheduleId, &str, bool),
) -> Option<PriceList> {
    let (title, mut rates) = (estimate.schedules.get(id)?.name.clone(), FxHashMap::default());
    for (id, _) in estimate.rows(id, u32::MAX) {
        let label = &estimate.items.get(id)?.label;
        for key in [label.code(), label.id()].into_iter().filter(|key| !key.is_empty()) {
            let known = rates.entry(key.to_owned()).or_insert(Some(id));
            *known = known.filter(|&known| known == id);
        }
    }
    Some(PriceList { names: [fold(&title), fold(file)], title, is_rates, rates })
}

fn find(lists: &[PriceList], link: &Link) -> Result<ItemId, String> {
    let (name, rate) = (fold(&link.schedule), &*link.rate);
    let having = |is: &dyn Fn(&PriceList) -> bool| {
        Some(lists.iter().filter(|it| is(it)).collect::<Vec<_>>()).filter(|it| !it.is_empty())
    };
    let named = having(&|it| !name.is_empty() && it.names[0] == name && it.is_rates)
        .or_else(|| having(&|it| !name.is_empty() && it.names[0] == name))
        .or_else(|| having(&|it| !name.is_empty() && it.names[1] == name && it.is_rates))
        .or_else(|| having(&|it| it.is_rates).filter(|all| all.len() == 1 || name.is_empty()));
    let Some(named) = named else {
        return Err(format!(
            "there is no schedule of rates {:?}; give its file with --rates",
            link.schedule
        ));
    };
    let mut found = named.iter().filter_map(|list| list.rates.get(rate));
    match (found.next(), found.next()) {
        (Some(&Some(id)), None) => Ok(id),
        (None, _) => Err(format!("the schedule {:?} has no rate {rate:?}", named[0].title)),
        _ => Err(format!("several rates have the code {rate:?}")),
    }
}

fn join(book: &mut Book<'_>, id: ItemId, rate: ItemId, link: &Link) {
    if let Some(item) = book.estimate.items.get_mut(id) {
        (item.link, item.values) = (Some(rate), item.measure_values().cloned().collect());
    }
    if let (Some((figure, column)), Some(origin)) = (link.own, book.source.origin(id)) {
        let (sheet, row, scope) = (origin.sheet, origin.row, Scope::Rate(id.index() as u32));
        book.source.stated.push(Stated { sheet, row, column: column as u32, figure, scope });
    }
}

/// A line keeps its own price only if it was opened without any rates to link to.
fn fail(book: &mut Book<'_>, id: ItemId, link: &Link, cause: &str, has_rates: bool) {
    let (row, place) = book.place(id, Role::RateId);
    if link.own.is_some_and(|(price, _)| !price.is_zero()) && !has_rates {
        book.warn(
            Code::DoubtfulRow,
            row,
            Some(id),
            format!("{place}: {cause}; the row's own price is used"),
        );
    } else if let Some(item) = book.estimate.items.get_mut(id) {
        item.details_mut()
            .fault
            .get_or_insert(Fault::new(Code::BrokenLink, format!("{place}: {cause}")));
    }
}

/// Adds all of `from` as schedules of rates, and says of each whether it was meant as one.
fn import(into: &mut Estimate, from: &Estimate) -> Vec<(ScheduleId, bool)> {
    let moves = Moves::new(into, from);
    let has_rates = from.schedules.iter().any(|(_, schedule)| schedule.kind == ScheduleKind::Rates);
    let mut schedules = FxHashMap::default();
    let mut added = Vec::new();
    for (&old, schedule) in
        from.schedule_order.iter().filter_map(|id| Some((id, from.schedules.get(*id)?)))
    {
        if schedule.kind == ScheduleKind::Resources {
            let new =
                into.work_schedule().unwrap_or_else(|| into.add_schedule(Schedule::resources()));
            schedules.insert(old, new);
            continue;
        }
        let copy = Schedule {
            kind: ScheduleKind::Rates,
            parent: None,
            borrowed: Vec::new(),
            ..schedule.clone()
        };
        let new = *schedules.entry(old).or_insert(into.add_schedule(copy));
        added.push((new, !has_rates || !schedule.is_priced()));
    }
    if into.settings.currency.is_none() {
        into.settings.currency.clone_from(&from.settings.currency);
    }
    into.settings.valuation_date = into.settings.valuation_date.or(from.settings.valuation_date);
    into.settings.exchange_rates.extend_from_slice(&from.settings.exchange_rates);
    into.settings.conditions_off.extend(from.settings.conditions_off.iter().cloned());
    let foreign =
        from.settings.currency.as_ref().filter(|&it| Some(it) != into.settings.currency.as_ref());
    import_shared(into, from, &moves, foreign);
    let in_order = from.schedule_order.iter().flat_map(|&id| from.outline.descendants(id));
    for (old, _) in in_order {
        let (Some(item), Some(owner)) = (from.items.get(old), from.outline.owner(old)) else {
            continue;
        };
        let mut item = item.clone();
        let (Ok(()), Ok(())) = (item.values.rewrite(&moves), item.quantities.rewrite(&moves));
        item.values.iter_mut().for_each(|value| name_currency(value, foreign));
        item.link = item.link.and_then(|rate| moves.moved(rate));
        item.update_work(|work| {
            // The elements stay behind, so their tasks are assigned in their place.
            let made = from.building.elements_of(old).filter(|_| work.kind.is_none());
            work.uses.extend(made.flat_map(|it| from.makers(it)));
            work.uses = work.uses.iter().filter_map(|&it| moves.moved(it)).collect();
            work.uses.sort_unstable();
            work.uses.dedup();
            work.part_of = work.part_of.and_then(|it| moves.moved(it));
            work.parts.clear();
        });
        if !item.details().also_nests.is_empty() {
            let nests = &mut item.details_mut().also_nests;
            *nests = nests.iter().filter_map(|&it| moves.moved(it)).collect();
        }
        if from.settings.rounding != into.settings.rounding {
            item.details_mut().rounding.get_or_insert(from.settings.rounding);
        }
        let owner = match owner {
            Owner::Item(parent) => moves.moved(parent).map(Owner::Item),
            Owner::Schedule(schedule) => schedules.get(&schedule).copied().map(Owner::Schedule),
        };
        _ = owner.map(|owner| into.add_item(owner, item));
    }
    added
}

fn import_shared(into: &mut Estimate, from: &Estimate, moves: &Moves, foreign: Option<&Text>) {
    // Keys and names are unique in their table, so those of a second file get a tail.
    let unique = |key: &Text, before: usize| {
        if before == 0 { key.clone() } else { format!("{key}_{before}").into() }
    };
    let before =
        [into.shared_values.bound(), into.shared_quantities.bound(), into.parameters.bound()];
    for (_, shared) in from.shared_values.iter() {
        let mut shared = shared.clone();
        let Ok(()) = shared.content.rewrite(moves);
        name_currency(&mut shared.content, foreign);
        shared.key = unique(&shared.key, before[0]);
        into.shared_values.push(shared);
    }
    for (_, shared) in from.shared_quantities.iter() {
        let mut shared = shared.clone();
        let Ok(()) = shared.content.rewrite(moves);
        shared.key = unique(&shared.key, before[1]);
        into.shared_quantities.push(shared);
    }
    for (_, parameter) in from.parameters.iter() {
        let mut parameter = parameter.clone();
        let Ok(()) = parameter.quantity.rewrite(moves);
        parameter.name = unique(&parameter.name, before[2]);
        into.parameters.push(parameter);
    }
}

/// Marks the stored prices of a file that is in another currency than the bill.
fn name_currency(value: &mut Value, currency: Option<&Text>) {
    let Some(currency) = currency else { return };
    let mut stack = Vec::from_iter(value.is_money().then_some(value));
    while let Some(value) = stack.pop() {
        let is_stored = matches!(value.expr(false), Expr::Amount(Some(_)));
        let terms = value.terms_mut();
        if is_stored && !terms.ratio {
            terms.currency.get_or_insert_with(|| currency.clone());
        }
        stack.extend(&mut terms.components);
    }
}

/// Where each entry of another estimate comes to stand, by its kind and its old index.
struct Moves(FxHashMap<(&'static str, usize), usize>);

impl Moves {
    fn new(into: &Estimate, from: &Estimate) -> Self {
        let mut moves = Self(FxHashMap::default());
        let items = from.schedule_order.iter().flat_map(|&id| from.outline.descendants(id));
        moves.append(into.items.bound(), items.map(|(id, _)| id));
        moves.append::<SharedValueId>(into.shared_values.bound(), from.shared_values.ids());
        moves.append::<SharedQuantityId>(
            into.shared_quantities.bound(),
            from.shared_quantities.ids(),
        );
        moves.append::<ParameterId>(into.parameters.bound(), from.parameters.ids());
        moves
    }

    fn append<I: Named>(&mut self, start: usize, ids: impl Iterator<Item = I>) {
        self.0.extend(ids.map(|id| (I::KIND, id.index())).zip(start..));
    }

    fn moved<I: Named>(&self, id: I) -> Option<I> {
        self.0.get(&(I::KIND, id.index())).map(|&index| I::from_index(index))
    }
}

impl Rewrite for Moves {
    type Error = Infallible;

    fn reference<I: Named>(&self, reference: &mut Ref<I>) -> Result<(), Infallible> {
        if let Some(id) = reference.id() {
            *reference = self.moved(id).map_or_else(|| Ref::Name("removed".into()), Ref::Id);
        }
        Ok(())
    }
}
