//! `serve`: the editor's page, and the requests behind it, over HTTP on loopback.
//!
//! Invariants:
//! - Only the public `costgraph` crate is used, and no amount is computed here.
//! - No request names a file. The opened file and its journal are all that is written.
//! - A step is in the journal before it is answered.

mod assets;
mod exports;
mod guard;
mod journal;
mod routes;
mod target;
mod workspace;

use std::io::{self, IsTerminal, Write};
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::pin::pin;
use std::sync::{Arc, Mutex};

use futures_util::future::{Either, select};

use crate::failure::{Failure, Outcome, Status};
use crate::input::OpenFlags;
use crate::output;
use crate::text::shown;
use guard::Guard;
use target::Target;
use workspace::Workspace;

const DEFAULT_PORT: u16 = 7474;

const EXAMPLES: &str = "\
Examples:
  costgraph serve house.ifc    Opens it in the browser. Ctrl-C stops the server
  costgraph serve              Starts an empty estimate, which Save writes to estimate.json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The estimate. If there is no such file, an empty estimate is saved there
    file: Option<PathBuf>,
    /// Listen on this port, or with 0 on any free one
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the address, and start no browser
    #[arg(long)]
    no_open: bool,
    #[command(flatten)]
    flags: OpenFlags,
}

pub fn run(Args { file, port, no_open, flags }: Args) -> Outcome {
    let listener = listen(port)?;
    let guard = Guard::new(listener.local_addr().map_err(cannot_serve)?.port())?;
    let target = Target::new(file)?;
    let (name, address, limits) = (shown(&target.path), guard.address(), flags.limits());
    let workspace = Arc::new(Mutex::new(Workspace::open(target, flags)?));

    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.map_err(cannot_serve)?;
    let context = runtime.enter();
    // The signals are caught from before the address is known to anyone.
    let stop = stop_signal().map_err(cannot_serve)?;
    let listener = tokio::net::TcpListener::from_std(listener).map_err(cannot_serve)?;
    output::live(|out| writeln!(out, "Serving {name} at {address}"))?;
    if !no_open && io::stdout().is_terminal() && open::that_detached(&address).is_err() {
        output::note("No browser could be started. Open the address in one.");
    }
    let listener = axum::serve::ListenerExt::tap_io(listener, |it| _ = it.set_nodelay(true));
    let server =
        axum::serve(listener, routes::router(workspace.clone(), guard, limits)).into_future();
    let outcome = runtime.block_on(async {
        match select(pin!(server), pin!(stop)).await {
            Either::Left((outcome, _)) => outcome,
            Either::Right(_) => Ok(()),
        }
    });

    // A running request finishes first. The lock is never given back, so none can follow.
    if let Ok(mut workspace) = workspace.lock() {
        workspace.close();
        std::mem::forget(workspace);
    }
    drop(context);
    runtime.shutdown_background();
    std::mem::forget(workspace);
    outcome.map(|()| Status::Success).map_err(cannot_serve)
}

fn listen(port: Option<u16>) -> Result<TcpListener, Failure> {
    let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let listener = match port {
        Some(port) => bind(port).map_err(|error| {
            Failure::new(format!("cannot listen on port {port}: {error}"))
                .with_hint("Name another port, or take any free one with --port 0.")
        })?,
        None => bind(DEFAULT_PORT).or_else(|_| bind(0)).map_err(cannot_serve)?,
    };
    listener.set_nonblocking(true).map_err(cannot_serve)?;
    Ok(listener)
}

#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};

    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    Ok(async move { _ = select(pin!(interrupt.recv()), pin!(terminate.recv())).await })
}

#[cfg(not(unix))]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async { _ = tokio::signal::ctrl_c().await })
}

fn cannot_serve(error: io::Error) -> Failure {
    Failure::new(format!("cannot serve: {error}"))
}
