//! Decides which folder is the project. All of it is copied, so that imports resolve.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::output::folder_of;

/// A folder with one of these is a project's root, to some checker.
const SETTINGS: [&str; 9] = [
    "pyproject.toml",
    "setup.cfg",
    "ty.toml",
    "mypy.ini",
    ".mypy.ini",
    "pyrightconfig.json",
    "pyrefly.toml",
    "ruff.toml",
    ".ruff.toml",
];

/// Its paths are absolute, with no links above their last part.
pub(crate) struct Project {
    pub(super) root: PathBuf,
    pub(super) working_folder: PathBuf,
    /// What the user asked to have checked.
    pub(super) paths: Vec<PathBuf>,
}

impl Project {
    /// The root is the nearest folder with settings; else the working folder, if it holds the paths;
    /// else the folder that does, outside any package.
    pub(crate) fn around(paths: &[PathBuf]) -> Result<Self> {
        let working_folder = env::current_dir()?.canonicalize()?;
        let paths: Vec<_> = paths.iter().map(|path| resolve(path)).collect::<Result<_>>()?;
        let holds_all = |folder: &&Path| folder.is_dir() && paths.iter().all(|path| path.starts_with(folder));
        let common = paths[0].ancestors().find(holds_all).context("the paths have no folder in common")?;
        let has_any = |folder: &Path, names: &[&str]| names.iter().any(|name| folder.join(name).is_file());
        let configured = common.ancestors().find(|folder| has_any(folder, &SETTINGS));
        // Nobody means a whole disk or home, which would take minutes to copy.
        let is_project = |folder: &Path| {
            folder.parent().is_some()
                && folder != env::temp_dir()
                && Some(folder) != env::home_dir().as_deref()
        };
        let here = Some(&*working_folder).filter(|folder| holds_all(folder) && is_project(folder));
        let mut outwards = here.unwrap_or(common).ancestors();
        let unpackaged = outwards.find(|folder| !has_any(folder, &["__init__.py", "__init__.by"]));
        let root = configured.filter(|folder| is_project(folder)).or(unpackaged).unwrap_or(common).to_owned();
        Ok(Self { root, working_folder, paths })
    }

    /// What the user would call a file.
    pub(super) fn name_of(&self, path: &Path) -> String {
        path.strip_prefix(&self.working_folder).unwrap_or(path).to_string_lossy().into_owned()
    }
}

fn resolve(path: &Path) -> Result<PathBuf> {
    let real = path.canonicalize().with_context(|| format!("cannot read {}", path.display()))?;
    let Some(name) = path.file_name().filter(|_| real.is_file()) else { return Ok(real) };
    ensure!(is_code(path), "{} is not a .by, .py or .pyi file", path.display());
    Ok(folder_of(path).canonicalize()?.join(name))
}

pub(super) fn is_code(path: &Path) -> bool {
    path.extension().is_some_and(|extension| ["by", "py", "pyi"].iter().any(|known| extension == *known))
}

/// Whether a checker might read this file for its settings.
pub(super) fn is_settings(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default();
    SETTINGS.iter().chain(&["py.typed", ".python-version", "VERSIONS"]).any(|known| name == *known)
}
