//! IFC files: their schedules, items, values and quantities, read into the model.
//!
//! Only the records that costs need are decoded. Whatever cannot be read becomes a fault on the
//! lines that it could concern, or a note if it concerns none.

mod batches;
mod building;
mod catalog;
mod control;
mod currency;
mod extras;
mod fields;
mod forest;
mod global_ids;
mod header;
mod items;
mod layout;
mod listings;
mod misspelt;
mod notes;
mod older;
mod overruled;
mod placement;
mod quantities;
mod relations;
mod schedules;
mod schema;
mod sharing;
mod source;
mod templates;
mod units;
mod values;
mod work;
mod write;

use costgraph_model::{Estimate, IdSeed};

use self::batches::{BATCH, Meter};
#[cfg(feature = "zip")]
pub use self::building::archive;
pub use self::building::unwritten_elements;
use self::catalog::Catalog;
use self::extras::Extras;
use self::items::Decoder;
use self::layout::Layout;
use self::listings::Drafts;
use self::notes::Notes;
use self::older::Older;
use self::relations::Relations;
pub use self::schema::{Generation, Schema};
use self::sharing::Sharing;
pub use self::source::Source;
use self::units::Units;
pub use self::write::{Edited, beyond_costs, write};
use crate::{Progress, ReadError, parallel, step};

/// Reads the costs of an IFC file. One with no costs gives an empty estimate.
///
/// # Errors
/// If the file is empty, cut short, not STEP or of an unknown schema, or if `progress` cancels.
pub fn read(bytes: Vec<u8>, progress: &Progress) -> Result<(Estimate, Source), ReadError> {
    let file = step::File::parse(bytes, progress)?;
    let schema = header::schema(&file)?;
    let (mut estimate, mut notes) = (Estimate::default(), Notes::default());
    estimate.id_seed = id_seed(file.bytes());
    estimate.settings.valuation_date = header::date(&file, &mut notes);
    let catalog = Catalog::new(&file, Layout::of(schema.generation()));
    let records = read_costs(&catalog, &mut estimate, &mut notes, progress)?;
    *estimate.notes = notes.finish();
    let records = source::Records { items: catalog.items, schedules: catalog.schedules, ..records };
    let source = Source::new(file, schema, records);
    building::defer(&source, &mut estimate);
    Ok((estimate, source))
}

/// The same for the same file, without a pass over all of it.
fn id_seed(bytes: &[u8]) -> IdSeed {
    IdSeed::of(&bytes[..bytes.len().min(4096)]).fork(bytes.len() as u128)
}

fn read_costs(
    catalog: &Catalog<'_>,
    estimate: &mut Estimate,
    notes: &mut Notes,
    progress: &Progress,
) -> Result<source::Records, ReadError> {
    let extras = Extras::read(catalog, notes)?;
    let mut units = Units::read(catalog, notes);
    units.currency = units.currency.take().or_else(|| older::only_currency(catalog));
    units.currency.take_if(|_| extras.estimate.as_ref().is_some_and(|it| it.extra.no_currency));
    estimate.settings.units = units.of_project();
    estimate.settings.currency = units.currency.clone();
    estimate.settings.exchange_rates = currency::exchange_rates(catalog, &units, notes);

    // What must be done in order goes on beside what is done in batches.
    let (meter, is_large) =
        (&Meter::new(progress, catalog.items.len()), catalog.items.len() > BATCH);
    let structure = || {
        let mut relations = Relations::read(catalog, notes, meter)?;
        older::assign_cost_elements(catalog, &mut relations);
        Ok::<_, ReadError>((forest::nest(&mut relations, &mut estimate.outline), relations))
    };
    let (structure, drafts) = parallel::join(is_large, structure, || Drafts::read(catalog, meter));
    let ((set_aside, mut relations), mut drafts) = (structure?, drafts?);
    let older = Older::find(catalog, &units, notes)?;
    overruled::note(catalog, &relations.links, &drafts, notes, meter)?;
    let mut schedules = schedules::read(catalog, &relations);
    let hashes = std::mem::take(&mut drafts.hashes);
    let (sharing, suspects) = parallel::join(
        is_large,
        || Sharing::count(catalog, &relations.links, &drafts, &extras, &older.uses),
        || global_ids::suspects(hashes, &schedules),
    );
    let decoder = Decoder::new(catalog, &units, &sharing, &extras);
    estimate.items = decoder.items(drafts, &relations, meter)?;
    for (parent, child) in set_aside {
        if let Some(parent) = estimate.items.get_mut(parent) {
            parent.details_mut().also_nests.push(child);
        }
    }
    estimate.shared_values = decoder.shared_values(meter)?;
    estimate.shared_quantities = decoder.shared_quantities(meter)?;
    global_ids::make_unique(catalog, &mut estimate.items, &mut schedules, &suspects, notes);
    for schedule in schedules {
        estimate.add_schedule(schedule);
    }
    let missing_items = relations.missing.iter().map(|(id, _)| *id).collect();
    work::read(catalog, &mut relations.elements, estimate, notes);
    building::assign(catalog.file, &relations.elements, estimate);
    placement::place(relations, estimate, notes);
    let derived = older.finish(&decoder, estimate, notes);
    let priced = derived.lines.iter().map(|&(line, object)| (line, catalog.file.at(object).id()));
    building::assign(catalog.file, &priced.collect::<Vec<_>>(), estimate);
    let control = control::read(catalog, &extras, estimate, notes);
    extras.restore(catalog, estimate, notes);
    notes.name_items(estimate);
    Ok(source::Records {
        shared_values: sharing.values,
        shared_quantities: sharing.quantities,
        missing_items,
        derived,
        control,
        extras,
        ..source::Records::default()
    })
}
