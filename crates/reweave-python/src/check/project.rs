//! Decides which folder is the project. All of it is copied, so that imports resolve.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
// On Windows, the standard function gives `\\?\` paths, which equal no path that a checker prints.
use dunce::canonicalize;
use reweave_tools::__private::folder_of;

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
    /// That of the language's files.
    pub(super) extension: String,
}

impl Project {
    /// The root is the nearest folder with settings; else the working folder, if it holds the paths;
    /// else the folder that does, outside any package.
    pub(crate) fn around(paths: &[PathBuf], extension: &str) -> Result<Self> {
        let working_folder = canonicalize(env::current_dir()?)?;
        let paths: Vec<_> = paths.iter().map(|path| resolve(path, extension)).collect::<Result<_>>()?;
        let holds_all = |folder: &&Path| folder.is_dir() && paths.iter().all(|path| path.starts_with(folder));
        let common = paths[0].ancestors().find(holds_all).context("the paths have no folder in common")?;
        let has_any = |folder: &Path, names: &[&str]| names.iter().any(|name| folder.join(name).is_file());
        let configured = common.ancestors().find(|folder| has_any(folder, &SETTINGS));
        // Nobody means a whole disk or home, which would take minutes to copy.
        let too_large = [Some(env::temp_dir()), env::home_dir()].map(|it| canonicalize(it?).ok());
        let is_project =
            |folder: &Path| folder.parent().is_some() && too_large.iter().flatten().all(|it| it != folder);
        let here = Some(&*working_folder).filter(|folder| holds_all(folder) && is_project(folder));
        let mut outwards = here.unwrap_or(common).ancestors();
        let unpackaged =
            outwards.find(|folder| !has_any(folder, &["__init__.py", &format!("__init__.{extension}")]));
        let root = configured.filter(|folder| is_project(folder)).or(unpackaged).unwrap_or(common).to_owned();
        Ok(Self { root, working_folder, paths, extension: extension.to_owned() })
    }

    pub(super) fn is_source(&self, path: &Path) -> bool {
        path.extension().is_some_and(|extension| *extension == *self.extension) && !path.is_dir()
    }

    pub(super) fn is_code(&self, path: &Path) -> bool {
        is_code(path, &self.extension)
    }

    /// What the user would call a file.
    pub(super) fn name_of(&self, path: &Path) -> String {
        path.strip_prefix(&self.working_folder).unwrap_or(path).to_string_lossy().into_owned()
    }
}

fn resolve(path: &Path, extension: &str) -> Result<PathBuf> {
    let real = canonicalize(path).with_context(|| format!("cannot read {}", path.display()))?;
    let Some(name) = path.file_name().filter(|_| real.is_file()) else { return Ok(real) };
    ensure!(is_code(path, extension), "{} is not a .{extension}, .py or .pyi file", path.display());
    Ok(canonicalize(folder_of(path))?.join(name))
}

fn is_code(path: &Path, own: &str) -> bool {
    path.extension().is_some_and(|extension| [own, "py", "pyi"].iter().any(|known| extension == *known))
}

/// Whether a checker might read this file for its settings.
pub(super) fn is_settings(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default();
    SETTINGS.iter().chain(&["py.typed", ".python-version", "VERSIONS"]).any(|known| name == *known)
}
