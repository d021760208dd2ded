//! Follows the directives, depth first, and puts each finished file into the one that includes it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexSet;
use reweave_map::{SiteKind, Source, TextRange};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Includes;
use super::includer::{Directive, Mode};
use crate::pipeline::files::{tidy, unreadable};
use crate::pipeline::run::{Running, Stopped};
use crate::span::Span;
use crate::template::Extra;
use crate::{Diagnostic, FrontEnd, Includer, Label, SyntaxError, TrackedBuffer, template};

/// A loop through links gives a file a new name each time, so only its depth shows it.
const MAX_DEPTH: usize = 200;
/// Files that each include the next twice would take for ever, even if all are empty.
const MAX_INCLUDES: usize = 1 << 16;

pub(super) struct Joiner<'a, 'run, F: FrontEnd, R> {
    stage: &'a Includes<F, R>,
    run: &'a mut Running<'run, F::Env>,
    /// The files that wait for the one that is being joined, from the main one. Each is at a directive.
    waiting: Vec<File>,
    /// The files that are certain to be part of the text here, in the order in which they came.
    seen: IndexSet<PathBuf, FxBuildHasher>,
    only_once: FxHashSet<PathBuf>,
    /// A file is parsed once, however often it is included.
    found: FxHashMap<PathBuf, Arc<[Directive]>>,
    /// The syntax errors of the included files, each parsed alone.
    pub(super) suspects: Vec<Diagnostic>,
    reported: FxHashSet<(Option<(String, TextRange)>, String)>,
    count: usize,
    bytes: u64,
}

struct File {
    path: PathBuf,
    buffer: TrackedBuffer,
    directives: Arc<[Directive]>,
    next: usize,
    /// How many files had been seen before it.
    seen_before: usize,
}

impl<'a, 'run, F: FrontEnd, R: Fn(&F::Tree, &mut Includer<'_, F>)> Joiner<'a, 'run, F, R> {
    pub(super) fn new(stage: &'a Includes<F, R>, run: &'a mut Running<'run, F::Env>) -> Self {
        let (waiting, seen, only_once, found, suspects, reported) = Default::default();
        Self { stage, run, waiting, seen, only_once, found, suspects, reported, count: 0, bytes: 0 }
    }

    /// The directives of a file, in the order of its text.
    pub(super) fn find(&mut self, file: &TrackedBuffer, tree: &F::Tree) -> Arc<[Directive]> {
        let mut cx = Includer {
            env: self.run.env,
            file,
            copy_of_text: self.stage.front_end.copy_of_text(tree),
            loader: self.run.loader,
            files: &mut self.run.shared.files,
            directives: Vec::new(),
            is_only_once: false,
            diagnostics: Vec::new(),
        };
        (self.stage.find)(tree, &mut cx);
        let Includer { mut directives, is_only_once, diagnostics, .. } = cx;
        self.only_once.extend(is_only_once.then(|| path_of(file)));
        diagnostics.into_iter().for_each(|diagnostic| self.report(diagnostic));
        directives.sort_by_key(|directive| directive.site.start);
        directives.into()
    }

    /// Gives the main file the edits that include the others. A file that cannot be had is reported and left out.
    pub(super) fn join(
        &mut self,
        main: TrackedBuffer,
        directives: Arc<[Directive]>,
    ) -> Result<TrackedBuffer, Stopped> {
        let path = path_of(&main);
        self.seen.insert(path.clone());
        let mut file = File { path, buffer: main, directives, next: 0, seen_before: 0 };
        loop {
            let included = if let Some(directive) = file.directives.get(file.next) {
                if let Some(source) = self.load(&file, directive)? {
                    let path = directive.path.clone();
                    self.waiting.push(file);
                    file = self.open(path, source)?;
                    continue;
                }
                None
            } else {
                let Some(outer) = self.waiting.last() else { return Ok(file.buffer) };
                if outer.directives[outer.next].mode == Mode::Conditionally {
                    self.seen.truncate(file.seen_before);
                }
                self.commit(&mut file.buffer)?;
                self.waiting.pop().map(|outer| std::mem::replace(&mut file, outer).buffer)
            };
            file.fill_directive(&self.stage.name, included);
        }
    }

    fn load(
        &mut self,
        from: &File,
        Directive { path, mode, .. }: &Directive,
    ) -> Result<Option<Source>, Stopped> {
        if (*mode == Mode::Once || self.only_once.contains(path)) && self.seen.contains(path) {
            return Ok(None);
        }
        let open = || self.waiting.iter().chain([from]).map(|file| &file.path);
        let error = if open().any(|open| open == path) {
            let cycle = open().skip_while(|open| *open != path).chain([path]).map(|it| it.to_string_lossy());
            let message =
                format!("`{}` includes itself: {}", path.display(), Vec::from_iter(cycle).join(" -> "));
            Diagnostic::error(message).with_label(from.directive())
        } else {
            match self.run.shared.files.read(path.clone(), self.run.loader, self.run.buffer.limits) {
                Ok(source) => return self.count_towards_limits(from, &source).map(|()| Some(source)),
                Err(error) => unreadable(path, &error, from.directive()),
            }
        };
        self.report(error);
        Ok(None)
    }

    fn open(&mut self, path: PathBuf, source: Source) -> Result<File, Stopped> {
        let mut buffer = TrackedBuffer::new(source).with_limits(self.run.buffer.limits);
        if buffer.woven.starts_with_bom() {
            buffer.edit(&self.stage.name).delete(0..'\u{feff}'.len_utf8());
            self.commit(&mut buffer)?;
        }
        let directives = self.found.get(&path).cloned().unwrap_or_else(|| self.parse(&buffer));
        self.found.insert(path.clone(), directives.clone());
        let seen_before = self.seen.len();
        self.seen.insert(path.clone());
        Ok(File { path, buffer, directives, next: 0, seen_before })
    }

    fn parse(&mut self, file: &TrackedBuffer) -> Arc<[Directive]> {
        let mut errors = Vec::new();
        let tree = self.stage.front_end.parse(file.text(), self.run.env, &mut errors);
        for SyntaxError { range, message, .. } in errors {
            let error = Diagnostic::error(message).with_label(Label::in_output(file.map(), range));
            self.suspects.push(self.with_chain(error));
        }
        self.find(file, &tree)
    }

    fn commit(&mut self, file: &mut TrackedBuffer) -> Result<(), Stopped> {
        file.commit().map_err(|error| {
            self.report(error.diagnostic().clone());
            Stopped
        })
    }

    fn count_towards_limits(&mut self, from: &File, source: &Source) -> Result<(), Stopped> {
        (self.count, self.bytes) = (self.count + 1, self.bytes + u64::from(u32::from(source.len())));
        let limit = match self.run.buffer.limits.text_len {
            _ if self.waiting.len() == MAX_DEPTH => format!("{MAX_DEPTH} files inside each other"),
            _ if self.count > MAX_INCLUDES => format!("{MAX_INCLUDES} includes"),
            bytes if self.bytes > bytes.into() => format!("{bytes} bytes of text"),
            _ => return Ok(()),
        };
        let message = format!("including `{}` would pass the limit of {limit}", source.name());
        self.report(Diagnostic::error(message).with_label(from.directive()));
        Err(Stopped)
    }

    /// A file that is included again and again has its mistakes reported once.
    fn report(&mut self, diagnostic: Diagnostic) {
        let place =
            diagnostic.labels().first().map(|label| (label.source().name().to_owned(), label.range()));
        if self.reported.insert((place, diagnostic.message().to_owned())) {
            let diagnostic = self.with_chain(diagnostic).with_pass(&*self.stage.name);
            self.run.shared.diagnostics.push(diagnostic);
        }
    }

    fn with_chain(&self, diagnostic: Diagnostic) -> Diagnostic {
        let extend = |label: Label, outer: &File| label.reached_from(SiteKind::Included, &outer.directive());
        diagnostic.map_labels(|label| self.waiting.iter().rev().fold(label, extend))
    }
}

impl File {
    /// Points at the directive that it has got to.
    fn directive(&self) -> Label {
        Label::in_output(self.buffer.map(), self.directives[self.next].site.text_range())
    }

    fn fill_directive(&mut self, pass: &str, included: Option<TrackedBuffer>) {
        let (Directive { site, line_end, .. }, edits) = (&self.directives[self.next], self.buffer.edit(pass));
        edits.replace(site.text_range(), template![included].within(Extra::Site));
        if !line_end.is_empty() && included.as_ref().is_none_or(ends_its_line) {
            edits.delete(line_end.text_range());
        }
        self.next += 1;
    }
}

fn path_of(file: &TrackedBuffer) -> PathBuf {
    tidy(Path::new(file.woven.sources[0].name()))
}

fn ends_its_line(text: &TrackedBuffer) -> bool {
    // Only the last byte is looked at, so that the text is not made contiguous at every level.
    let (woven, last) = (&text.woven, Span::new(text.woven.len().saturating_sub(1), text.woven.len()));
    woven.is_valid(&mut woven.rope.cursor(), last) && matches!(&*woven.text_of(last), "" | "\n" | "\r")
}
