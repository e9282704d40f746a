//! Standard output and standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use anstream::{AutoStream, ColorChoice, StripStream};

use crate::failure::Failure;
use crate::progress::Progress;
use crate::style::WARNING;
use crate::text::safe;

const BUFFER: usize = 64 << 10;

/// The width that text is fitted to when it goes to a file or a pipe.
const PAGE_WIDTH: usize = 120;

/// Buffered standard output.
pub type Out = BufWriter<Box<dyn Write>>;

/// The forms of most commands' results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum TextOrJson {
    #[default]
    #[value(alias = "table")]
    Text,
    Json,
}

/// The forms of a result that is a table.
#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum TableJsonOrCsv {
    #[default]
    #[value(alias = "text")]
    Table,
    Json,
    Csv,
}

/// Prints text for people. Styles are removed unless a terminal wants them.
pub fn text(write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<(), Failure> {
    let (stdout, _progress) = (io::stdout(), Progress::of_output());
    if AutoStream::choice(&stdout) != ColorChoice::Never {
        return finish(Box::new(AutoStream::auto(stdout)), write);
    }
    // Stripping cuts the text into small pieces, so it needs a buffer behind it too.
    let buffered: Box<dyn Write> = Box::new(BufWriter::with_capacity(BUFFER, stdout));
    finish(Box::new(StripStream::new(buffered)), write)
}

/// Prints data for programs, byte for byte.
pub fn data(write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<(), Failure> {
    let _progress = Progress::of_output();
    live(write)
}

/// As [`data`], for a conversation: waiting for the other side is no progress to show.
pub fn live(write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<(), Failure> {
    finish(Box::new(io::stdout()), write)
}

/// Prints a line on standard error. If that fails there is nobody left to tell.
pub fn note(line: impl Display) {
    _ = writeln!(anstream::stderr(), "{line}");
}

/// Prints a warning on standard error.
pub fn warn(warning: &str) {
    note(format_args!("{WARNING}warning:{WARNING:#} {}", safe(warning)));
}

/// The columns that text should fit: `COLUMNS`, else the terminal's, else a wide page's.
pub fn page_width() -> usize {
    let asked = std::env::var("COLUMNS").ok().and_then(|it| it.parse().ok()).filter(|&it| it > 0);
    let terminal = || Some(terminal_size::terminal_size_of(io::stdout())?.0.0.into());
    asked.or_else(terminal).unwrap_or(PAGE_WIDTH)
}

fn finish(
    stream: Box<dyn Write>,
    write: impl FnOnce(&mut Out) -> io::Result<()>,
) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(BUFFER, stream);
    match write(&mut out).and_then(|()| out.flush()) {
        // A reader such as `head` has seen all that it wants.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write the result: {error}"))
                .with_hint("What was written is cut short. Make room, or send it elsewhere."))
        }
        _ => Ok(()),
    }
}
