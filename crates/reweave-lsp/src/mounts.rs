//! Which folder of the shadow stands for which real one.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::uri;

#[derive(Clone, Default)]
pub(crate) struct Mounts(pub(crate) Vec<Mount>);

#[derive(Clone)]
pub(crate) struct Mount {
    pub(crate) real: PathBuf,
    pub(crate) shadow: PathBuf,
    /// A workspace folder is mirrored with all below it; the folder of a stray file is not.
    pub(crate) is_workspace: bool,
}

impl Mount {
    pub(crate) fn as_workspace_folder(&self) -> Value {
        json!({ "uri": uri::from_path(&self.shadow), "name": self.shadow.file_name().unwrap_or_default().to_string_lossy() })
    }
}

impl Mounts {
    /// The innermost mount decides.
    pub(crate) fn to_shadow(&self, real: &Path) -> Option<PathBuf> {
        let holds = |mount: &&Mount| mount.is_workspace || real.parent() == Some(&mount.real);
        let inside = self
            .0
            .iter()
            .filter(holds)
            .filter_map(|mount| Some((mount, real.strip_prefix(&mount.real).ok()?)));
        inside.min_by_key(|(_, rest)| rest.iter().count()).map(|(mount, rest)| joined(&mount.shadow, rest))
    }

    pub(crate) fn to_real(&self, shadow: &Path) -> Option<PathBuf> {
        self.0.iter().find_map(|mount| Some(joined(&mount.real, shadow.strip_prefix(&mount.shadow).ok()?)))
    }
}

/// Unlike `join`, this adds no separator when `rest` is empty.
fn joined(folder: &Path, rest: &Path) -> PathBuf {
    folder.iter().chain(rest).collect()
}
