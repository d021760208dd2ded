//! The maps of a chain of steps, and which step wrote which source of a later one.

mod follow;
mod join;
mod matching;
mod meeting;

use super::MapFile;
use crate::error::{Error, ErrorKind};

/// The maps of several steps, to be joined into one from the last output to the first sources.
///
/// ```
/// use std::path::Path;
///
/// use reweave_formats::{Chain, MapFile, ReadOptions};
///
/// // A real caller passes `|path| std::fs::read(path)`.
/// let read = |path: &Path| match path.to_str() {
///     Some("dist/all.js.map") => Ok(br#"{"version": 3, "sources": ["../lib/a.js"], "mappings": "AAAA"}"#.to_vec()),
///     Some("lib/a.js.map") => Ok(br#"{"version": 3, "sources": ["../src/a.ts"], "mappings": "AAKE"}"#.to_vec()),
///     _ => Err(std::io::ErrorKind::NotFound.into()),
/// };
/// let options = ReadOptions::lenient();
/// let bundle = MapFile::open("dist/all.js.map", &options, read)?;
/// let whole = Chain::new([bundle])?.follow(&options, read, |path| path.to_owned())?.join()?;
/// assert_eq!(whole.sources()[0].name(), "src/a.ts");
/// # Ok::<(), reweave_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Chain {
    /// The maps that were given, in order, and then those that were found by following.
    steps: Vec<Step>,
    given: usize,
    warnings: Vec<Error>,
    refines: bool,
}

#[derive(Clone, Debug)]
struct Step {
    file: MapFile,
    /// For each source of `file`, the step that wrote it.
    inputs: Vec<Option<usize>>,
}

impl Step {
    fn new(file: MapFile) -> Self {
        Self { inputs: vec![None; file.sources.len()], file }
    }
}

impl Chain {
    /// Takes maps in the order that their steps ran, and matches each one's output to a source of a later map.
    ///
    /// A step may read the outputs of several before it, as a bundler does. Matches by path are settled first.
    /// What is left is matched by the path in a bundler's URL or by text, and failing that to the only source
    /// of the next map. A file of the same name is never taken if its folder or its text is another.
    ///
    /// # Errors
    ///
    /// If there is no map, or two maps that meet hold different texts for the file between them.
    pub fn new(files: impl IntoIterator<Item = MapFile>) -> Result<Self, Error> {
        let mut steps: Vec<_> = files.into_iter().map(Step::new).collect();
        if steps.is_empty() {
            return Err(Error::invalid("", "there are no maps to compose"));
        }
        let doubts = matching::connect(&mut steps)?;
        let warnings = steps.iter().flat_map(|step| &step.file.warnings).cloned().chain(doubts).collect();
        Ok(Self { given: steps.len(), steps, warnings, refines: false })
    }

    /// Uses the columns that the texts prove, in every map of another tool.
    ///
    /// From each mapping on, as long as the generated text repeats the source, every token gets a range mapping
    /// of its own. Blanks may differ. So a map with one mapping a line loses nothing of the maps around it.
    /// A map whose texts are not at hand stays as it is, with a warning.
    #[must_use]
    pub fn refine(self) -> Self {
        Self { refines: true, ..self }
    }

    /// The maps that were given, and then those that were found by [following](Self::follow).
    pub fn files(&self) -> impl ExactSizeIterator<Item = &MapFile> {
        self.steps.iter().map(|step| &step.file)
    }

    /// Joins the maps, in time that is linear in their size.
    ///
    /// If all the maps are [exact](MapFile::is_exact), so is the result. Otherwise they are joined as by
    /// [`SourceMap::trace_through`](crate::SourceMap::trace_through), which needs no text. Its
    /// [warnings](MapFile::warnings) start with those of the given maps, in order. Then come those of
    /// following, and one for each match that is in doubt and each map that nothing uses.
    ///
    /// # Errors
    ///
    /// If several maps were given and the last uses none of the others, or the result would be too large.
    pub fn join(mut self) -> Result<MapFile, Error> {
        let order = self.earliest_first();
        self.report_unused(&order)?;
        let dialect = order.iter().find_map(|&step| self.steps[step].file.standard.ranges_dialect());
        if self.refines {
            self.refine_steps(&order);
        }
        let mut last_readers = vec![0; self.steps.len()];
        order.iter().for_each(|&step| {
            self.steps[step].inputs.iter().flatten().for_each(|&it| last_readers[it] = step)
        });
        let (mut files, inputs): (Vec<_>, Vec<_>) =
            self.steps.into_iter().map(|it| (Some(it.file), it.inputs)).unzip();
        for step in order {
            let later = files[step].take().expect("each step is joined once");
            let earlier: Vec<_> = inputs[step].iter().map(|&input| files[input?].as_ref()).collect();
            files[step] = Some(later.after(&earlier, dialect.is_some())?);
            inputs[step]
                .iter()
                .flatten()
                .filter(|&&it| last_readers[it] == step)
                .for_each(|&it| files[it] = None);
        }
        let mut whole = files.swap_remove(self.given - 1).expect("the last step has no reader");
        if self.refines && !whole.is_exact() {
            // This tells a writer whether any tool of the chain wrote ranges, or only refining did.
            whole.standard.ranges_dialect = dialect;
        }
        Ok(MapFile { warnings: self.warnings, ..whole })
    }

    /// The steps that lead to the last given one, each after those that it reads.
    fn earliest_first(&self) -> Vec<usize> {
        let (mut order, mut is_seen) = (Vec::new(), vec![false; self.steps.len()]);
        let visit = |step: usize| (step, self.steps[step].inputs.iter().flatten());
        let mut open = vec![visit(self.given - 1)];
        while let Some((step, inputs)) = open.last_mut() {
            match inputs.find(|&&input| !std::mem::replace(&mut is_seen[input], true)) {
                Some(&input) => open.push(visit(input)),
                None => {
                    order.push(*step);
                    open.pop();
                }
            }
        }
        order
    }

    fn report_unused(&mut self, order: &[usize]) -> Result<(), Error> {
        let last = self.given - 1;
        let mut has_reader = vec![false; self.steps.len()];
        self.steps.iter().flat_map(|step| &step.inputs).flatten().for_each(|&input| has_reader[input] = true);
        let mut unused = (0..last).filter(|&step| !has_reader[step]);
        if order.iter().all(|&step| step >= last)
            && let Some(first) = unused.next()
        {
            return Err(matching::why_unused(&self.steps[first].file, &self.steps[first + 1..self.given]));
        }
        let unread = unused.map(|step| matching::no_reader(&self.steps[step].file, ErrorKind::Invalid));
        self.warnings.extend(unread.map(|warning| warning.with_note("it is left out")));
        Ok(())
    }

    fn refine_steps(&mut self, order: &[usize]) {
        // The file between two steps may be at hand on one side only.
        for &step in order {
            for source in 0..self.steps[step].inputs.len() {
                let Some(input) = self.steps[step].inputs[source] else { continue };
                let Ok([later, earlier]) = self.steps.get_disjoint_mut([step, input]) else { continue };
                earlier.file.share_text(&mut later.file, source);
            }
        }
        for &step in order {
            let file = &mut self.steps[step].file;
            self.warnings.extend(file.refine().map(|warning| warning.in_file(&file.path)));
        }
    }
}

impl MapFile {
    /// Joins maps, given in the order that their steps ran, into one from the last output to the first sources.
    ///
    /// This is [`Chain::new`] and then [`Chain::join`].
    ///
    /// # Errors
    ///
    /// As those two.
    pub fn compose(files: impl IntoIterator<Item = Self>) -> Result<Self, Error> {
        Chain::new(files)?.join()
    }

    /// Gives this map's output the text of a source of `later`, or the other way round, where a foreign map lacks it.
    fn share_text(&mut self, later: &mut Self, source: usize) {
        let joint = &mut later.sources[source];
        match (self.output.text(), joint.text()) {
            (None, Some(_)) if !self.is_exact() => self.output = joint.renamed(self.output.name()),
            (Some(_), None) if later.exact.is_none() => *joint = self.output.renamed(joint.name()),
            _ => {}
        }
    }

    /// Refines a foreign map as far as its texts allow, and says if one is missing.
    fn refine(&mut self) -> Option<Error> {
        if self.is_exact() {
            return None;
        }
        self.standard = self.standard.refined(&self.output, |source| self.counted_text(source));
        self.imported.take();
        let missing = [&self.output].into_iter().chain(&self.sources).find(|text| text.text().is_none())?;
        Some(Error::missing_text(missing).with_note("its columns are not refined"))
    }
}
