//! A page or a map gets shared, and a map can name any file. So we say what is embedded from elsewhere.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use reweave_formats::MapFile;
use reweave_map::{Digest, Source};

use crate::{map_file, terminal};

/// Knows where the texts of some maps were read from.
pub(super) struct Embeds {
    /// The map that holds each embedded text, by the text's digest.
    holders: HashMap<Digest, PathBuf>,
    /// What the user named, with the map or the generated file beside it.
    asked_for: BTreeSet<PathBuf>,
}

impl Embeds {
    pub(super) fn new<'a>(arguments: &[PathBuf], maps: impl Iterator<Item = &'a MapFile>) -> Self {
        let mut holders = HashMap::new();
        for map in maps {
            let embedded = map
                .sources()
                .iter()
                .zip(map.source_map().sources())
                .filter(|(_, entry)| entry.content().is_some());
            for digest in embedded.filter_map(|(source, _)| source.digest()) {
                holders.entry(digest).or_insert_with(|| map.path().to_owned());
            }
        }
        let partner = |path: &Path| match path.extension().is_some_and(|extension| extension == "map") {
            true => path.with_extension(""),
            false => map_file::map_path(path),
        };
        let asked_for = arguments
            .iter()
            .flat_map(|path| [Some(path.clone()), Some(partner(path)).filter(|it| !it.is_symlink())]);
        Self { holders, asked_for: asked_for.flatten().collect() }
    }

    /// Names each file outside the working folder that one of `texts` came from.
    pub(super) fn warn_of<'a>(&self, texts: impl Iterator<Item = &'a Source>) {
        let file_of = |text: &'a Source| {
            let holder = self.holders.get(&text.text().and(text.digest())?);
            Some(holder.map_or(Path::new(text.name()), PathBuf::as_path))
        };
        let files: BTreeSet<_> =
            texts.filter_map(file_of).filter(|file| !self.asked_for.contains(*file)).collect();
        let here = Path::new(".").canonicalize().unwrap_or_default();
        for file in files {
            if let Ok(real) = file.canonicalize()
                && !real.starts_with(&here)
            {
                let (name, real) = (file.to_string_lossy(), real.to_string_lossy());
                let warning = format!("`{name}` is embedded, from outside the working folder: {real}");
                terminal::warn(terminal::printable(&warning));
            }
        }
    }
}
