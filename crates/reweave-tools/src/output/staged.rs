use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use super::folder_of;
use super::permissions::Privacy;

const TEMPORARY_PREFIX: &str = ".reweave-tmp-";
const RANDOM_LETTERS: usize = 6;

/// A file written in full in its target's folder, which takes the target's place in one step.
/// Dropping it leaves no trace. A kill can leave it under a temporary name: where files can be nameless,
/// only in the moment before it replaces another.
pub(crate) struct Staged {
    file: File,
    name: Option<TempPath>,
    target: PathBuf,
}

impl Staged {
    pub(crate) fn new(path: &Path, contents: &mut impl Read) -> io::Result<Self> {
        let target = resolve(path)?;
        let (mut file, name) = match nameless::create(folder_of(&target)) {
            Some(file) => (file, None),
            None => {
                let create = |name: &Path| File::create_new(name);
                let named = temporary_name().make_in(folder_of(&target), create)?;
                let (file, name) = named.into_parts();
                (file, Some(name))
            }
        };
        if let Ok(old) = fs::metadata(&target) {
            file.set_permissions(old.permissions())?;
        }
        io::copy(contents, &mut file)?;
        Ok(Self { file, name, target })
    }

    pub(crate) fn is_temporary(path: &Path) -> bool {
        let random = path.file_name().and_then(|name| name.to_str()?.strip_prefix(TEMPORARY_PREFIX));
        random.is_some_and(|it| {
            it.len() == RANDOM_LETTERS && it.bytes().all(|byte| byte.is_ascii_alphanumeric())
        })
    }

    /// Where the file will be, with all links resolved.
    pub(crate) fn target(&self) -> &Path {
        &self.target
    }

    pub(crate) fn set_permissions(&self, permissions: fs::Permissions) -> io::Result<()> {
        self.file.set_permissions(permissions)
    }

    pub(super) fn keep_private(&self, privacy: &Privacy) -> io::Result<()> {
        self.set_permissions(privacy.narrow(self.file.metadata()?.permissions()))
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        let link = |name: &Path| nameless::link(&self.file, name);
        let name = match self.name {
            Some(name) => name,
            None if link(&self.target).is_ok() => return Ok(()),
            // Only a rename can replace a file.
            None => temporary_name().make_in(folder_of(&self.target), link)?.into_temp_path(),
        };
        name.persist(self.target).map_err(|failure| failure.error)
    }
}

fn temporary_name() -> Builder<'static, 'static> {
    let mut builder = Builder::new();
    builder.prefix(TEMPORARY_PREFIX).rand_bytes(RANDOM_LETTERS);
    builder
}

/// The real place of an output, whose folder then exists. A link is written through, not replaced.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        let ends_in_slash = path.to_string_lossy().ends_with(std::path::is_separator);
        let Some(name) = path.file_name().filter(|_| !ends_in_slash && !path.is_dir()) else {
            return Err(io::Error::other("it is a folder"));
        };
        let folder = folder_of(&path);
        match fs::read_link(&path) {
            Ok(link) => path = folder.join(link),
            Err(_) => {
                fs::create_dir_all(folder)?;
                return Ok(folder.canonicalize()?.join(name));
            }
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// None where the file system cannot do it, or `/proc` is not there to name the file later.
    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        descriptor_path(&file).exists().then_some(file)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, descriptor_path(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn descriptor_path(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(super) fn create(_folder: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_file: &File, _name: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
