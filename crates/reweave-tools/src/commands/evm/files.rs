//! The texts that a program's spans are in, and the files that those were generated from.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use reweave_formats::solidity::{Instruction, Program, SourceFile, Span};
use reweave_map::{ColumnUnit, OneBased, ProvenanceMap, Source, TextRange, TextSize};

use crate::flags::DialectFlags;
use crate::{input, locations, map_file, terminal};

pub(super) struct Files<'a> {
    program: &'a Program,
    root: &'a Path,
    /// How to read maps; `None` if they are not to be followed.
    dialects: Option<DialectFlags>,
    /// By the compiler's id. Only those that an answer needs are read.
    loaded: BTreeMap<u32, Compiled>,
}

/// A text that the compiler read or wrote.
struct Compiled {
    source: Source,
    map: Option<ProvenanceMap>,
}

impl Compiled {
    fn holds(&self, span: Span) -> bool {
        let text = self.map.as_ref().map_or(&self.source, ProvenanceMap::output).text();
        text.is_none_or(|text| text.get(Range::<usize>::from(span.range())).is_some())
    }
}

impl<'a> Files<'a> {
    pub(super) fn new(program: &'a Program, root: &'a Path, dialects: Option<DialectFlags>) -> Self {
        Self { program, root, dialects, loaded: BTreeMap::new() }
    }

    /// Reads the files that `instructions` come from, and their maps.
    pub(super) fn load_for(&mut self, instructions: impl Iterator<Item = &'a Instruction>) -> Result<()> {
        let ids: BTreeSet<_> = instructions.filter_map(|it| Some(it.entry().span()?.source())).collect();
        ids.into_iter().try_for_each(|id| self.load(id))
    }

    /// The author's file and range for a span of a loaded file. Text that has no author stays where it is.
    pub(super) fn origin(&self, span: Span) -> Option<(&Source, TextRange)> {
        let compiled @ Compiled { source, map } = self.loaded.get(&span.source())?;
        let authored = map
            .as_ref()
            .filter(|_| compiled.holds(span))
            .and_then(|map| span.origin(map).map(|it| (map.source(it.source()), it.range())));
        Some(authored.unwrap_or((source, span.range())))
    }

    /// Says so if an instruction's span is not in its loaded file, which has then most likely changed.
    pub(super) fn misfit(&self, instruction: &Instruction) -> Option<String> {
        let span = instruction.entry().span()?;
        let compiled = self.loaded.get(&span.source()).filter(|compiled| !compiled.holds(span))?;
        let (name, range, pc) = (terminal::printable(compiled.source.name()), span.range(), instruction.pc());
        Some(format!(
            "`{name}` has no bytes {range:?} for pc {pc}; perhaps it is not the text that was compiled"
        ))
    }

    /// Warns of the first such instruction in each loaded file, and of `answers` in a source that has no name.
    pub(super) fn warn(&self, answers: &[&Instruction]) {
        let ids: BTreeSet<_> = answers.iter().filter_map(|it| Some(it.entry().span()?.source())).collect();
        for id in ids.into_iter().filter(|&id| self.program.source(id).is_none()) {
            terminal::warn(format_args!(
                "the compiler's output names no source {id}; select its `generatedSources`"
            ));
        }
        let mut warned = BTreeSet::new();
        for instruction in self.program.instructions() {
            if let Some(misfit) = self.misfit(instruction)
                && warned.insert(instruction.entry().span().map(|span| span.source()))
            {
                terminal::warn(misfit);
            }
        }
    }

    /// The instructions for a place in a compiled file, or in one that such a file came from.
    pub(super) fn instructions_at(
        &mut self,
        name: &str,
        place: OneBased,
        unit: ColumnUnit,
    ) -> Result<Vec<&'a Instruction>> {
        self.load_for(self.program.instructions().iter())?;
        let compiled = self.program.sources();
        let authored: Vec<_> =
            self.loaded.values().flat_map(|it| &it.map).flat_map(|map| map.sources()).collect();
        let paths: Vec<_> = compiled.iter().map(|file| self.path_of(file).display().to_string()).collect();
        let names: Vec<_> =
            paths.iter().map(String::as_str).chain(authored.iter().map(|it| it.name())).collect();
        let index = locations::pick_file(&names, |index| Some(compiled.get(index)?.name()), name)?;
        if let Some(file) = compiled.get(index) {
            self.load(file.id())?;
            let offset = offset_in(&self.loaded[&file.id()].source, place, unit)?;
            return Ok(self.program.instructions_for(file.id(), offset));
        }
        let wanted = authored[index - compiled.len()];
        let in_wanted = |span| {
            self.origin(span).filter(|(file, _)| *file == wanted).map(|(_, range)| Span::new(0, range))
        };
        Ok(self.program.instructions_through(0, offset_in(wanted, place, unit)?, in_wanted))
    }

    fn load(&mut self, id: u32) -> Result<()> {
        if self.loaded.contains_key(&id) {
            return Ok(());
        }
        let compiled = match self.program.source(id) {
            Some(file) => self.read(file)?,
            None => Compiled { source: Source::without_text("", 0.into(), None), map: None },
        };
        self.loaded.insert(id, compiled);
        Ok(())
    }

    fn read(&self, file: &SourceFile) -> Result<Compiled> {
        let path = self.path_of(file);
        let text = match file.text() {
            Some(text) => Some(text.to_owned()),
            None if path.is_file() => {
                Some(file.compiled_text(&input::read_text(&Path::new(".").join(&path))?)?)
            }
            None => None,
        };
        let map = if file.is_generated() { None } else { self.read_map(&path, text.as_deref())? };
        if text.is_none() && map.is_none() {
            let path = terminal::printable(&path.to_string_lossy());
            terminal::warn(format_args!("cannot find {path}, so it has no lines; try --root"));
        }
        let source = match text.or_else(|| Some(map.as_ref()?.output().text()?.to_owned())) {
            Some(text) => Source::new(file.path(), text),
            None => Source::without_text(file.path(), 0.into(), None),
        };
        Ok(Compiled { source, map })
    }

    /// The map beside `path`, held against the text that was compiled.
    fn read_map(&self, path: &Path, text: Option<&str>) -> Result<Option<ProvenanceMap>> {
        let map_path = map_file::map_path(path);
        let Some(dialects) = self.dialects.filter(|_| map_path.is_file()) else { return Ok(None) };
        let mut file = map_file::open(&map_path, dialects)?;
        if let Some(text) = text {
            file = file.with_output(path, text).with_context(|| input::name(&map_path))?;
        }
        file.provenance().cloned().map(Some).with_context(|| input::name(&map_path))
    }

    fn path_of(&self, file: &SourceFile) -> PathBuf {
        if file.is_generated() { file.name().into() } else { self.root.join(file.path()) }
    }
}

fn offset_in(source: &Source, place: OneBased, unit: ColumnUnit) -> Result<TextSize> {
    let name = terminal::printable(source.name());
    let lines =
        source.line_index().with_context(|| format!("the text of `{name}` is needed, but is not at hand"))?;
    lines.offset(place.zero_based(), unit).with_context(|| format!("`{name}` has no position {place}"))
}
