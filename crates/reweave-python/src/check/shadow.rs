//! A temporary copy of a project, with Python in place of each source file.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Result, ensure};
use rayon::prelude::*;
use reweave::{ColumnUnit, ProvenanceMap, Source, SourceId};
use reweave_lsp::__private::{Mount, Shadow};
use reweave_tools::__private::{diagnostics, exit, input, scan, terminal};
use reweave_tools::Transpiler;
use reweave_tools::remap::TemporaryTree;

use super::project::{Project, is_settings};

pub(crate) struct ShadowTree {
    project: Project,
    shadow: Shadow,
    mount: Mount,
    /// By the path in the copy. A `.py` file has the identity map.
    maps: HashMap<PathBuf, ProvenanceMap>,
}

impl TemporaryTree for ShadowTree {
    /// The map of a file as the checker named it. Its source's name is absolute if that name was.
    fn map_of(&self, named: &Path) -> Option<ProvenanceMap> {
        let mut path = self.working_folder();
        named
            .components()
            .for_each(|part| if part == Component::ParentDir { _ = path.pop() } else { path.push(part) });
        let map = self.maps.get(&path)?.clone();
        let full = |source: &Source| self.project.working_folder.join(source.name());
        if !named.is_absolute() {
            return Some(map);
        }
        map.with_sources(|_, source| source.renamed(full(source).to_string_lossy())).ok()
    }

    fn with_real_root(&self, text: &str) -> Option<String> {
        let root = self.mount.shadow.to_str().filter(|root| text.contains(root))?;
        Some(text.replace(root, &self.project.root.to_string_lossy()))
    }
}

impl ShadowTree {
    /// Shows what the transpiler says of the files to check, and fails if any does not transpile.
    pub(crate) fn build(project: Project, transpiler: &Transpiler) -> Result<Self> {
        let shadow = Shadow::new("reweave-check-")?;
        let mount = shadow.mount(project.root.clone(), 0, true);
        let mut tree = Self { project, shadow, mount, maps: HashMap::new() };
        fs::create_dir_all(tree.working_folder())?;
        let mut files = tree.files()?;
        files.retain(|file| !transpiler.language().is_header(file));
        ensure!(
            files.iter().any(|file| tree.project.is_code(file) && tree.is_checked(file)),
            "there is no .{} or .py file to check",
            tree.project.extension
        );

        let results: Vec<_> = files.par_iter().map(|file| tree.copy(file, transpiler)).collect();
        let mut has_failed = false;
        for (file, result) in files.iter().zip(results) {
            match result {
                Ok((map, warnings)) => {
                    warnings.iter().filter(|_| tree.is_checked(file)).for_each(terminal::message);
                    tree.maps.extend(map.map(|map| (tree.place_of(file), map)));
                }
                Err(error) if tree.is_checked(file) => {
                    terminal::error(&error);
                    has_failed = true;
                }
                // If the checked files import it, the checker will miss it.
                Err(_) => {}
            }
        }
        ensure!(!has_failed, exit::silently(1));
        tree.link_environment()?;
        Ok(tree)
    }

    /// Where the checker starts: the user's own folder in the copy, or else its root.
    pub(super) fn working_folder(&self) -> PathBuf {
        self.mount.to_shadow(&self.project.working_folder).unwrap_or_else(|| self.mount.shadow.clone())
    }

    /// The paths to check, as the checker must be given them.
    pub(super) fn arguments(&self) -> impl Iterator<Item = PathBuf> {
        let working_folder = self.working_folder();
        self.project.paths.iter().map(move |path| {
            let place = self.place_of(path);
            match place.strip_prefix(&working_folder) {
                Ok(inside) if inside.as_os_str().is_empty() => ".".into(),
                Ok(inside) if !inside.to_string_lossy().starts_with(['-', '@']) => inside.to_owned(),
                _ => place,
            }
        })
    }

    /// A path among the checker's arguments that leads to something which was not copied.
    pub(super) fn left_behind(&self, path: &Path) -> Option<PathBuf> {
        let real = self.project.working_folder.join(path);
        (real.exists() && !self.working_folder().join(path).exists()).then_some(real)
    }

    /// The files of the copy that came from sources, with their maps.
    pub(super) fn transpiled(&self) -> impl Iterator<Item = (&Path, &ProvenanceMap)> {
        let is_transpiled =
            |map: &ProvenanceMap| self.project.is_source(map.source(SourceId::FIRST).name().as_ref());
        self.maps.iter().filter(move |(_, map)| is_transpiled(map)).map(|(path, map)| (&**path, map))
    }

    pub(super) fn is_ascii(&self) -> bool {
        self.maps.values().all(|map| map.output().text().is_some_and(str::is_ascii))
    }

    fn files(&self) -> Result<Vec<PathBuf>> {
        let mut files = BTreeSet::new();
        // A path may lie in a folder that the scan of the root leaves alone.
        for path in [&self.project.root].into_iter().chain(&self.project.paths).collect::<BTreeSet<_>>() {
            if !path.is_dir() {
                files.insert(path.clone());
                continue;
            }
            let scan = scan(path, None)?;
            if let Some(error) = scan.errors.into_iter().next().filter(|_| self.is_checked(path)) {
                return Err(error);
            }
            files.extend(scan.files.iter().map(|file| path.join(&file.relative)));
        }
        // As for `run`, a source hides the `.py` file of its name.
        let is_hidden = |file: &Path| {
            file.extension().is_some_and(|it| it == "py")
                && files.contains(&file.with_extension(&self.project.extension))
        };
        Ok(files
            .iter()
            .filter(|file| is_settings(file) || self.project.is_code(file) && !is_hidden(file))
            .cloned()
            .collect())
    }

    fn is_checked(&self, file: &Path) -> bool {
        self.project.paths.iter().any(|path| file.starts_with(path))
    }

    fn place_of(&self, path: &Path) -> PathBuf {
        let place = self.mount.to_shadow(path).unwrap_or_else(|| path.to_owned());
        if self.project.is_source(path) { place.with_extension("py") } else { place }
    }

    /// Copies, never links: a checker that is asked to fix things must not reach the real files.
    /// Returns the map of a file that is code, and the transpiler's warnings.
    fn copy(&self, file: &Path, transpiler: &Transpiler) -> Result<(Option<ProvenanceMap>, Vec<String>)> {
        let (place, name) = (self.place_of(file), self.project.name_of(file));
        if !self.project.is_source(file) {
            let bytes = input::read_bytes(file)?;
            self.shadow.write(&place, &bytes)?;
            let text = String::from_utf8(bytes).ok().filter(|_| self.project.is_code(file));
            return Ok((text.map(|text| ProvenanceMap::identity(Source::new(name, text))), Vec::new()));
        }
        let text = input::read_text(&Path::new(".").join(&name))?;
        let source = Source::new(&*name, text);
        let python = transpiler
            .clone()
            .keep_going(!self.is_checked(file))
            .run(source)
            .map_err(|error| diagnostics::failure(error.diagnostics(), ColumnUnit::Utf16))?;
        self.shadow.write(&place, python.text())?;
        let map = python.map().clone().with_output_name(format!("<generated from {name}>"));
        Ok((Some(map), diagnostics::draw(python.diagnostics(), ColumnUnit::Utf16)))
    }

    /// Checkers, and their settings, look for the environment in the project.
    fn link_environment(&self) -> Result<()> {
        for entry in fs::read_dir(&self.project.root)?.flatten() {
            let link = self.mount.shadow.join(entry.file_name());
            if entry.path().join("pyvenv.cfg").is_file() && !link.exists() {
                self.shadow.link(&link, &entry.path())?;
            }
        }
        Ok(())
    }
}
