//! The other files that one run reads, as they were at the time.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::input;

/// A file's size and time, if there is such a file.
pub(super) type Stamp = Option<(u64, SystemTime)>;

pub(super) type Reads = Vec<(PathBuf, Stamp)>;

pub(super) fn stamp(path: &Path) -> Stamp {
    let file = path.metadata().ok().filter(|found| found.is_file())?;
    Some((file.len(), file.modified().ok()?))
}

/// The stamp is taken first, so that a change while the file is read shows as a change.
pub(super) fn load(path: &Path, reads: &RefCell<Reads>) -> io::Result<String> {
    reads.borrow_mut().push((path.to_owned(), stamp(path)));
    input::load(path)
}
