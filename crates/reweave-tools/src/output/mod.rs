//! Writing files: whole or not at all, and never over an input.

pub(crate) mod permissions;
mod staged;

use std::borrow::Cow;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use self::permissions::Privacy;
pub(crate) use self::staged::Staged;
use crate::input;

/// Files that belong together, such as a text and its map. None takes its place until all are
/// written in full. Missing folders are made; `-`, `/dev/stdout`, pipes and devices are written through.
#[derive(Default)]
pub(crate) struct Outputs<'a> {
    inputs: Vec<PathBuf>,
    files: Vec<(PathBuf, Cow<'a, [u8]>)>,
}

impl<'a> Outputs<'a> {
    pub(crate) fn new() -> Self {
        Self::default()
    }

    /// Names a file that must not be overwritten, by this path or through any link.
    /// New outputs are as private as it is, since they may hold its text.
    pub(crate) fn protect(&mut self, input: impl Into<PathBuf>) -> &mut Self {
        self.inputs.push(input.into());
        self
    }

    pub(crate) fn add(&mut self, path: impl Into<PathBuf>, bytes: impl Into<Cow<'a, [u8]>>) -> &mut Self {
        self.files.push((path.into(), bytes.into()));
        self
    }

    pub(crate) fn write(&self) -> Result<()> {
        let failed = |path: &Path| format!("cannot write {}", path.display());
        let (streams, files): (Vec<_>, Vec<_>) = self.files.iter().partition(|(path, _)| is_stream(path));
        for (path, _) in &streams {
            self.refuse_input(path).with_context(|| failed(path))?;
        }
        let privacy = Privacy::of(self.input_files());
        let mut staged: Vec<Staged> = Vec::new();
        for (path, bytes) in &files {
            let file = Staged::new(path, &mut &bytes[..]).with_context(|| failed(path))?;
            // With its folders made, a path such as `new/../input` has come to mean something.
            self.refuse_input(file.target()).with_context(|| failed(path))?;
            if staged.iter().any(|other| other.target() == file.target()) {
                bail!("{}: two outputs would go to this one file", failed(path));
            }
            if !file.target().exists() {
                // Some file systems have no permissions to set.
                let _ = file.keep_private(&privacy);
            }
            staged.push(file);
        }
        for (path, bytes) in streams {
            write_stream(path, bytes)?;
        }
        for (file, (path, _)) in staged.into_iter().zip(files) {
            file.commit().with_context(|| failed(path))?;
        }
        Ok(())
    }

    fn input_files(&self) -> impl Iterator<Item = fs::Metadata> {
        let named = self.inputs.iter().filter(|input| !input::is_stdin(input));
        named.filter_map(|input| fs::metadata(input).ok()).filter(fs::Metadata::is_file)
    }

    fn refuse_input(&self, path: &Path) -> Result<()> {
        // Only regular files are compared: comparing opens them, and opening a pipe blocks.
        if is_stdout(path) || !path.is_file() {
            return Ok(());
        }
        let Ok(output) = same_file::Handle::from_path(path) else { return Ok(()) };
        for input in &self.inputs {
            let handle = match input {
                _ if input::is_stdin(input) => same_file::Handle::stdin(),
                _ if input.is_file() => same_file::Handle::from_path(input),
                _ => continue,
            };
            if handle.is_ok_and(|handle| handle == output) {
                bail!("it would overwrite the input {}", input::name(input));
            }
        }
        Ok(())
    }
}

/// Whether a path names something to write through, which has no folder to hold a map beside it.
pub(crate) fn is_stream(path: &Path) -> bool {
    // These lead to a regular file when the shell redirects them, and must still not be replaced.
    let descriptor = ["/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|name| path.starts_with(name));
    is_stdout(path) || descriptor || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn is_stdout(path: &Path) -> bool {
    path.as_os_str() == "-" || path == Path::new("/dev/stdout")
}

fn write_stream(path: &Path, bytes: &[u8]) -> Result<()> {
    if is_stdout(path) {
        let mut stdout = io::stdout().lock();
        return match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
            // The reader has all it wants, and the other outputs are still to be written.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            written => written.context("cannot write to standard output"),
        };
    }
    let written = OpenOptions::new().append(true).open(path).and_then(|mut file| file.write_all(bytes));
    written.with_context(|| format!("cannot write {}", path.display()))
}

/// The folder that holds a file: `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
