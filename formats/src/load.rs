//! Loads a large file on all cores.

use std::fs::File;
use std::io;

use crate::{Progress, ReadError};

/// Room for the `size` bytes of `file`, holding as many of them as several cores can load sooner
/// than one. The caller reads the rest from where the file then stands.
///
/// # Errors
/// What `failed` makes of a failure to read or to find the memory, or if `progress` cancels.
pub fn preload<E: From<ReadError> + Send>(
    file: &File,
    size: u64,
    progress: &Progress,
    failed: impl Fn(io::Error) -> E + Sync,
) -> Result<Vec<u8>, E> {
    // One more byte lets the caller find the end without growing the buffer.
    let room = usize::try_from(size).unwrap_or(usize::MAX).saturating_add(1);
    // Zeroed by the system as each page is first written, and so by the core that reads into it.
    let bytes = bytemuck::try_zeroed_vec(room);
    let mut bytes = bytes.map_err(|()| failed(io::ErrorKind::OutOfMemory.into()))?;
    let loaded = fill(file, &mut bytes[..room - 1], progress, &failed)?;
    bytes.truncate(loaded);
    Ok(bytes)
}

/// How many bytes it loaded: all, or none.
#[cfg(all(unix, feature = "parallel"))]
fn fill<E: From<ReadError> + Send>(
    mut file: &File,
    bytes: &mut [u8],
    progress: &Progress,
    failed: &(impl Fn(io::Error) -> E + Sync),
) -> Result<usize, E> {
    use std::io::{Seek, SeekFrom};
    use std::os::unix::fs::FileExt;
    use std::sync::atomic::{AtomicU64, Ordering};

    const STRETCH: usize = 4 << 20;
    if bytes.len() <= STRETCH {
        return Ok(0);
    }
    let (size, done) = (bytes.len() as u64, AtomicU64::new(0));
    let stretches = bytes.chunks_mut(STRETCH).zip((0..size).step_by(STRETCH)).collect();
    let whole = crate::parallel::try_map(stretches, |(stretch, offset): (&mut [u8], u64)| {
        let is_whole = file.read_exact_at(stretch, offset).is_ok();
        let done = done.fetch_add(stretch.len() as u64, Ordering::Relaxed) + stretch.len() as u64;
        progress.report(crate::Stage::Reading, done, size).map(|()| is_whole)
    })?;
    // If the file has shrunk or cannot be read, reading it in order finds out which.
    if whole.contains(&false) {
        return Ok(0);
    }
    file.seek(SeekFrom::Start(size)).map_err(failed)?;
    Ok(bytes.len())
}

#[cfg(not(all(unix, feature = "parallel")))]
fn fill<E>(_: &File, _: &mut [u8], _: &Progress, _: &impl Fn(io::Error) -> E) -> Result<usize, E> {
    Ok(0)
}
