//! The map that came with the text of a plan.

use std::path::Path;

use anyhow::{Context, Result};
use reweave::{Diagnostic, Source, SourceId, TrackedBuffer};
use reweave_formats::{Links, MapFile, ReadOptions};

use crate::flags::DialectFlags;
use crate::{input, map_file};

pub(super) struct InputMap {
    name: String,
    file: MapFile,
    text: Source,
}

impl InputMap {
    pub(super) fn open(path: &Path, text: &Source, dialects: DialectFlags) -> Result<Self> {
        Self::new(
            input::name(path),
            map_file::open_with(path, &dialects.apply_to(ReadOptions::lenient()))?,
            text,
        )
    }

    /// A map that is in no file counts as lying beside its text.
    pub(super) fn read(json: &str, text: &Source, dialects: DialectFlags) -> Result<Self> {
        let (name, path) = ("the plan's `input.map`", map_file::map_path(text.name().as_ref()));
        let file = MapFile::read(path, json, &dialects.apply_to(ReadOptions::lenient())).context(name)?;
        Self::new(name.to_owned(), file.with_sources(map_file::read_named).context(name)?, text)
    }

    fn new(name: String, file: MapFile, text: &Source) -> Result<Self> {
        let file = file.with_output(text.name(), text.require_text()?).with_context(|| name.clone())?;
        Ok(Self { name, file, text: text.clone() })
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        self.file.warnings().iter().map(|warning| Diagnostic::warning(format!("{}: {warning}", self.name)))
    }

    /// The text, with the origins that the map gives it.
    pub(super) fn buffer(&self) -> Result<TrackedBuffer> {
        let without_texts =
            || format!("cannot start from {} (`compose` can join maps that lack texts)", self.name);
        let mut buffer = TrackedBuffer::from_map(self.file.provenance().with_context(without_texts)?)?;
        // An exact map ends before the comments that link to it, but the plan's offsets count them.
        let links = &self.text.require_text()?[buffer.len().into()..];
        if !links.is_empty() {
            buffer.edit("splice").append(links);
            buffer.commit()?;
        }
        Ok(buffer)
    }

    /// Takes out the comments that link to this map, which is not that of the edited text.
    pub(super) fn remove_links(&self, edited: &mut TrackedBuffer) -> Result<()> {
        let links = Links::comments_in(self.text.require_text()?);
        if let Some(start) = edited.text().rfind(links).filter(|_| !links.is_empty()) {
            edited.edit("splice").delete(start..start + links.len());
        }
        Ok(edited.commit()?)
    }

    pub(super) fn ignored(&self) -> Vec<SourceId> {
        let sources = (0..).zip(self.file.source_map().sources());
        sources.filter(|(_, source)| source.is_ignored()).map(|(index, _)| SourceId::new(index)).collect()
    }
}
