//! Replaces a file such that, whatever happens, it is the old one or the new one, whole.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::error::{Error, Result};

/// Writes a temporary file beside `target`, and renames it unless `last_check` objects.
pub(super) fn replace(
    target: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
    last_check: impl FnOnce() -> Result<()>,
) -> Result<()> {
    let folder = target.parent().unwrap_or(target);
    let old = fs::metadata(target).ok();
    if let Some(old) = &old {
        check_writable(target, old).map_err(|error| {
            Error::io("save", target, error).with_hint("Save under another name.")
        })?;
    }
    let failed = |error| failure(target, error);
    let mut builder = tempfile::Builder::new();
    builder.prefix(".costgraph-").suffix(".tmp");
    #[cfg(unix)]
    if old.is_none() {
        // As for any new file, the umask then decides.
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    }
    let temporary = builder.tempfile_in(folder).map_err(failed)?;
    let mut out = BufWriter::with_capacity(1 << 16, temporary.as_file());
    write(&mut out)?;
    let file = out.into_inner().map_err(|error| failed(error.into_error()))?;
    if let Some(old) = &old {
        take_over(file, old).map_err(failed)?;
    }
    file.sync_all().map_err(failed)?;
    last_check()?;
    temporary.persist(target).map_err(|error| failed(error.error))?;
    // Not every system can sync a folder, and the file is in place either way.
    _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

pub(super) fn failure(path: &Path, error: io::Error) -> Error {
    Error::io("save", path, error)
        .with_hint("Check that the folder exists, that it may be written to, and that it has room.")
}

/// A rename would replace a file whatever its permissions.
fn check_writable(target: &Path, old: &Metadata) -> io::Result<()> {
    if !old.is_file() {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is not a regular file"));
    }
    if old.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    File::options().write(true).open(target).map(drop)
}

/// Gives `file` the permissions of the one that it replaces, and its owner where that is allowed.
fn take_over(file: &File, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        _ = fchown(file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(file, None, Some(old.gid())));
    }
    file.set_permissions(old.permissions())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_old_file_stands_until_the_new_one_is_whole() {
        let folder = tempfile::tempdir().unwrap();
        let (target, new) = (folder.path().join("bill"), vec![b'n'; 100_000]);
        fs::write(&target, "old").unwrap();
        let contents = || {
            let files = fs::read_dir(folder.path()).unwrap().map(|it| it.unwrap().path());
            let mut contents: Vec<_> = files.map(|it| fs::read(it).unwrap()).collect();
            contents.sort();
            contents
        };
        let write = |out: &mut dyn Write| {
            new.chunks(30_000).for_each(|chunk| out.write_all(chunk).unwrap());
            assert_eq!(fs::read(&target).unwrap(), b"old");
            Ok(())
        };
        let at_the_last_moment = || {
            assert_eq!(contents(), [&new[..], b"old"]);
            Err(Error::refused("stopped"))
        };
        replace(&target, write, at_the_last_moment).unwrap_err();
        assert_eq!(contents(), [b"old"]);
        replace(&target, write, || Ok(())).unwrap();
        assert_eq!(contents(), [&new[..]]);
    }
}
