//! Which folder of the shadow stands for which real one.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::uri;

#[derive(Clone, Default)]
pub(crate) struct Mounts(pub(crate) Vec<Mount>);

/// A real folder, and the one that stands for it.
#[derive(Clone)]
pub struct Mount {
    pub(crate) real: PathBuf,
    /// The folder in the shadow.
    pub shadow: PathBuf,
    /// A workspace folder is mirrored with all below it; the folder of a stray file is not.
    pub(crate) is_workspace: bool,
}

impl Mount {
    /// Where a real path is in the shadow, if it is in this mount.
    pub fn to_shadow(&self, real: &Path) -> Option<PathBuf> {
        moved(real, &self.real, &self.shadow)
    }

    /// The real path that one in the shadow stands for, if it is in this mount.
    pub fn to_real(&self, shadow: &Path) -> Option<PathBuf> {
        moved(shadow, &self.shadow, &self.real)
    }

    pub(crate) fn as_workspace_folder(&self) -> Value {
        json!({ "uri": uri::from_path(&self.shadow), "name": self.shadow.file_name().unwrap_or_default().to_string_lossy() })
    }
}

impl Mounts {
    /// The innermost mount decides.
    pub(crate) fn to_shadow(&self, real: &Path) -> Option<PathBuf> {
        let holds = |mount: &&Mount| mount.is_workspace || real.parent() == Some(&mount.real);
        let inside = self.0.iter().filter(holds).filter(|mount| real.starts_with(&mount.real));
        inside.min_by_key(|mount| Reverse(mount.real.iter().count()))?.to_shadow(real)
    }

    pub(crate) fn to_real(&self, shadow: &Path) -> Option<PathBuf> {
        self.0.iter().find_map(|mount| mount.to_real(shadow))
    }
}

/// Unlike `join`, this adds no separator when `path` is `from` itself.
fn moved(path: &Path, from: &Path, to: &Path) -> Option<PathBuf> {
    Some(to.iter().chain(path.strip_prefix(from).ok()?).collect())
}
