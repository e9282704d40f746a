//! From a file or bytes to a document.

mod options;
#[cfg(feature = "csv")]
mod sheet_report;
#[cfg(feature = "csv")]
mod sheet_totals;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

#[cfg(feature = "csv")]
use costgraph_formats::sheet::read as sheet;
use costgraph_formats::{Stage, ifc, json};
use costgraph_model::limits::Limit;
use costgraph_model::{Estimate, Limits};

pub use self::options::OpenOptions;
#[cfg(feature = "csv")]
pub(crate) use self::sheet_report::sheets;
#[cfg(feature = "csv")]
pub use self::sheet_report::{ColumnReport, SheetReport};
use crate::bill::Bill;
use crate::error::{Error, ErrorKind, Result};
use crate::files::{self, Files, OwnFile, Stamp};
use crate::format::Format;
use crate::origin::Origin;

/// How much is read between two reports of progress.
const READ_STEP: u64 = 16 << 20;

/// The codes of fewer items are indexed in about the time that starting a thread takes.
const WORTH_A_THREAD: usize = 5000;

/// A file that has been read and priced.
pub(crate) struct Opened {
    pub bill: Bill,
    pub origin: Origin,
    pub files: Files,
}

pub(crate) fn open(options: &OpenOptions, path: &Path) -> Result<Opened> {
    let (bytes, stamp) = load(options, path).map_err(|error| error.in_file(path))?;
    let opened = decode(options, bytes, Some(path)).map_err(|error| error.in_file(path))?;
    let (target, format) = (files::resolve(path).ok(), opened.origin.format);
    let own = OwnFile { path: path.to_owned(), target, format, is_original: true };
    Ok(Opened { files: Files::new(own, Some(stamp)), ..opened })
}

pub(crate) fn read(options: &OpenOptions, bytes: Vec<u8>) -> Result<Opened> {
    options.limits.check(Limit::FILE_SIZE, bytes.len() as u64)?;
    decode(options, bytes, None)
}

fn load(options: &OpenOptions, path: &Path) -> Result<(Vec<u8>, Stamp)> {
    let failed = |error: io::Error| {
        let hint = match error.kind() {
            io::ErrorKind::OutOfMemory => "A file is read whole. Give the program more memory.",
            _ => "Check the file's name and permissions.",
        };
        Error::io("open", path, error).with_hint(hint)
    };
    let file = File::open(path).map_err(failed)?;
    let metadata = file.metadata().map_err(failed)?;
    let size = metadata.len();
    options.limits.check(Limit::FILE_SIZE, size)?;
    let mut bytes = costgraph_formats::preload(&file, size, &options.progress, failed)?;
    while (&file).take(READ_STEP).read_to_end(&mut bytes).map_err(failed)? > 0 {
        // A pipe tells no size beforehand.
        options.limits.check(Limit::FILE_SIZE, bytes.len() as u64)?;
        options.progress.report(Stage::Reading, bytes.len() as u64, size)?;
    }
    let stamp = Stamp::new(&metadata, &bytes);
    Ok((bytes, stamp))
}

fn decode(options: &OpenOptions, bytes: Vec<u8>, path: Option<&Path>) -> Result<Opened> {
    let format = options.format.or_else(|| Format::of_path(path?));
    let format = format.unwrap_or_else(|| Format::of_content(&bytes));
    let mut origin = Origin { format: Some(format), limits: options.limits, ..Origin::default() };
    let mut estimate: Estimate = match format {
        Format::Ifc | Format::IfcZip => {
            #[cfg(feature = "zip")]
            let bytes = origin.unzip(bytes, &options.progress)?;
            let (estimate, source) = ifc::read(bytes, &options.progress)?;
            origin.ifc = Some(source);
            estimate
        }
        #[cfg(feature = "bc3")]
        Format::Bc3 => {
            let (estimate, source) =
                costgraph_formats::bc3::read(bytes, &options.limits, &options.progress)?;
            origin.bc3 = Some(source);
            estimate
        }
        #[cfg(not(feature = "bc3"))]
        Format::Bc3 => return Err(Error::new(ErrorKind::Format, "this build cannot read BC3")),
        #[cfg(feature = "csv")]
        Format::Csv | Format::Xlsx | Format::Xls | Format::Ods => {
            let (estimate, source) = read_sheet(options, &bytes, path)?;
            origin.sheet = Some(source);
            estimate
        }
        #[cfg(not(feature = "csv"))]
        Format::Csv | Format::Xlsx | Format::Xls | Format::Ods => {
            return Err(Error::new(ErrorKind::Format, "this build reads no spreadsheets"));
        }
        Format::Html => {
            return Err(Error::new(ErrorKind::Format, "HTML is only written")
                .with_hint("Open the estimate that it was made from."));
        }
        Format::Json => json::read(&bytes, &options.progress)?,
    };
    estimate.settings.valuation_date = options.valuation_date.or(estimate.settings.valuation_date);
    let items = estimate.items.bound() as u64;
    options.progress.report(Stage::Pricing, 0, items)?;
    let bill = price(estimate, &options.limits)?;
    #[cfg(feature = "csv")]
    if let Some(source) = &mut origin.sheet {
        origin.notes = sheet_totals::differences(&bill, source);
    }
    options.progress.report(Stage::Pricing, items, items)?;
    Ok(Opened { bill, origin, files: Files::default() })
}

/// Indexes the codes meanwhile, so that the first edit by code does not have to.
fn price(estimate: Estimate, limits: &Limits) -> Result<Bill> {
    let bill = match cfg!(feature = "parallel") && estimate.items.bound() > WORTH_A_THREAD {
        true => std::thread::scope(|scope| {
            let clone = estimate.clone();
            // Without a thread, the codes are indexed below.
            _ = std::thread::Builder::new().spawn_scoped(scope, move || clone.index_codes());
            Bill::within(estimate, limits)
        }),
        false => Bill::within(estimate, limits),
    };
    bill.inspect(|bill| bill.estimate().index_codes())
}

#[cfg(feature = "csv")]
fn read_sheet(
    options: &OpenOptions,
    bytes: &[u8],
    path: Option<&Path>,
) -> Result<(Estimate, sheet::Source)> {
    let own = &options.spreadsheet;
    let mut linked = OpenOptions::new().price_list().limits(options.limits);
    linked.progress = options.progress.clone();
    linked.spreadsheet.decimal_mark = own.decimal_mark;
    linked.spreadsheet.encoding.clone_from(&own.encoding);
    let stem = |path: Option<&Path>| {
        path.and_then(Path::file_stem).map_or("Bill".into(), |it| it.to_string_lossy().into_owned())
    };
    let open = |path: &std::path::PathBuf| Ok((stem(Some(path)), open(&linked, path)?.bill));
    let rates = own.rates.iter().map(open).collect::<Result<Vec<_>>>()?;
    let model = own.model.as_ref().map(open).transpose()?;
    let rates: Vec<_> = rates.iter().map(|(name, it)| (name.as_str(), it.estimate())).collect();
    let wanted = sheet::Options {
        name: &stem(path),
        sheets: &own.sheets,
        columns: &own.columns,
        rows: &own.rows,
        decimal_mark: own.decimal_mark,
        encoding: own.encoding.as_deref(),
        as_rates: own.as_rates,
        rates: &rates,
        model: model.as_ref().map(|(_, model)| model.estimate()),
        limits: options.limits,
    };
    Ok(sheet::read(bytes, &wanted, &options.progress)?)
}
