//! Puts one job's files into the output tree, unless they are there already.

use std::collections::HashSet;
use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::output::Staged;
use crate::output::permissions::{self, Privacy, Umask};

pub(super) struct Destination {
    /// The real path of every input of the build, none of which may be overwritten.
    pub(super) inputs: HashSet<PathBuf>,
    pub(super) dry_run: bool,
    pub(super) umask: Umask,
}

pub(super) enum Change {
    None,
    Written,
    /// A dry run found this file missing or different.
    Needed(PathBuf),
}

impl Destination {
    /// Writes generated files. The first is the program, which may be run if its source may.
    /// All may hold text from the files that were `read`, and none may replace one of those.
    pub(super) fn write(
        &self,
        files: &[(PathBuf, String)],
        source: &Metadata,
        read: &[PathBuf],
    ) -> Result<Change> {
        let privacy =
            Privacy::of(read.iter().filter_map(|path| path.metadata().ok()).filter(Metadata::is_file));
        let read: HashSet<_> = read.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let mut staged = Vec::new();
        for (index, (path, contents)) in files.iter().enumerate() {
            refuse_input(path, &read)?;
            let mut bytes = contents.as_bytes();
            let permissions = self.umask.permissions_from(source, index == 0).map(|it| privacy.narrow(it));
            if self.is_current(path, bytes.len() as u64, bytes, permissions.as_ref())? {
                continue;
            }
            if self.dry_run {
                return Ok(Change::Needed(path.to_owned()));
            }
            staged.push((path, stage(path, &mut bytes, permissions)?));
        }
        let change = if staged.is_empty() { Change::None } else { Change::Written };
        staged.into_iter().try_for_each(|(path, file)| commit(path, file))?;
        Ok(change)
    }

    pub(super) fn copy(&self, from: &Path, to: &Path, source: &Metadata) -> Result<Change> {
        let open = || File::open(from).with_context(|| format!("cannot read {}", from.display()));
        let permissions = self.umask.permissions_from(source, true);
        if self.is_current(to, source.len(), open()?, permissions.as_ref())? {
            return Ok(Change::None);
        }
        if self.dry_run {
            return Ok(Change::Needed(to.to_owned()));
        }
        commit(to, stage(to, &mut open()?, permissions)?)?;
        Ok(Change::Written)
    }

    /// Removes an output, and says whether there was one.
    pub(super) fn remove(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|real| !self.inputs.contains(&real)) && fs::remove_file(path).is_ok()
    }

    /// Whether `path` holds these contents already. It is an error if it may not be replaced.
    fn is_current(
        &self,
        path: &Path,
        length: u64,
        contents: impl Read,
        wanted: Option<&Permissions>,
    ) -> Result<bool> {
        let Ok(found) = fs::metadata(path) else { return Ok(false) };
        ensure!(found.is_file(), "{}: it is not a regular file", failed(path));
        refuse_input(path, &self.inputs)?;
        Ok(found.len() == length
            && wanted.is_none_or(|wanted| permissions::will_do(&found.permissions(), wanted))
            && File::open(path).and_then(|old| same_bytes(old, contents)).unwrap_or(false))
    }
}

fn refuse_input(path: &Path, inputs: &HashSet<PathBuf>) -> Result<()> {
    if !inputs.is_empty() && path.exists() {
        let real = path.canonicalize().with_context(|| failed(path))?;
        ensure!(!inputs.contains(&real), "{}: it would overwrite the input {}", failed(path), real.display());
    }
    Ok(())
}

fn stage(path: &Path, contents: &mut impl Read, permissions: Option<Permissions>) -> Result<Staged> {
    let file = Staged::new(path, contents).with_context(|| failed(path))?;
    if let Some(permissions) = permissions {
        // Some file systems have no permissions to set.
        let _ = file.set_permissions(permissions);
    }
    Ok(file)
}

fn commit(path: &Path, file: Staged) -> Result<()> {
    file.commit().with_context(|| failed(path))
}

fn failed(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

fn same_bytes(mut left: impl Read, mut right: impl Read) -> io::Result<bool> {
    const CHUNK: usize = 1 << 16;
    let (mut left_chunk, mut right_chunk) = (Vec::with_capacity(CHUNK), Vec::with_capacity(CHUNK));
    loop {
        left.by_ref().take(CHUNK as u64).read_to_end(&mut left_chunk)?;
        right.by_ref().take(CHUNK as u64).read_to_end(&mut right_chunk)?;
        if left_chunk != right_chunk || left_chunk.len() < CHUNK {
            return Ok(left_chunk == right_chunk);
        }
        left_chunk.clear();
        right_chunk.clear();
    }
}
