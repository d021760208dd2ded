//! Saves a generated text with its map. Every command that writes both goes through [`SaveOptions::render`].

use std::path::{Path, PathBuf};

use anyhow::Result;
use reweave::{Diagnostic, Output};
use reweave_formats::scopes::ScopesDialect;
use reweave_formats::{CommentSigns, CommentStyle, DebugId, Export, Links, RangesDialect, relative_url};
use reweave_map::{ProvenanceMap, Source, SourceId};

use crate::language::Direction;
use crate::map_file::{map_path, real_place};
use crate::output::{Outputs, folder_of, is_stream};
use crate::{Error, LineDirectives};

/// How a text is saved with its map. By default the map goes to a file beside the text, and holds the
/// text of its sources.
///
/// ```
/// use reweave::{Pipeline, Source};
/// use reweave_tools::SaveOptions;
///
/// # let folder = tempfile::tempdir()?;
/// # let dist = folder.path();
/// let output = Pipeline::new().run(Source::new("app.ts", "run();\n"))?;
/// SaveOptions::new().map_comment(true).save(output.map(), dist.join("app.js"))?;
///
/// assert_eq!(std::fs::read_to_string(dist.join("app.js"))?, "run();\n//# sourceMappingURL=app.js.map\n");
/// assert!(dist.join("app.js.map").is_file());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SaveOptions {
    place: MapPlace,
    map_comment: bool,
    comment_signs: Option<CommentSigns>,
    debug_id: bool,
    omits_sources_content: bool,
    sources_hash: bool,
    ranges_dialect: Option<RangesDialect>,
    scopes_dialect: Option<ScopesDialect>,
    line_directives: Option<LineDirectives>,
    /// The sources for `ignoreList`.
    pub(crate) ignored: Vec<SourceId>,
}

/// Where the map of a saved text goes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MapPlace {
    /// To a file beside the text: `app.js` gets `app.js.map`.
    #[default]
    Beside,
    /// To this file. A [`Build`](crate::Build) refuses this, since it has many maps.
    At(PathBuf),
    /// Into a comment at the end of the text.
    Inline,
    /// No map is written.
    Nowhere,
}

/// Files that are ready to be written.
pub(crate) struct Rendered {
    /// With their contents. The main text is first, and each text is followed by its map file if it has one.
    pub(crate) files: Vec<(PathBuf, String)>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl SaveOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets where the map goes.
    pub fn map_place(self, place: MapPlace) -> Self {
        Self { place, ..self }
    }

    /// Sets whether the text ends with a `sourceMappingURL` comment that names its map file.
    pub fn map_comment(self, map_comment: bool) -> Self {
        Self { map_comment, ..self }
    }

    /// Sets how such comments are written. By default the text's file extension decides.
    pub fn comment_signs(self, signs: CommentSigns) -> Self {
        Self { comment_signs: Some(signs), ..self }
    }

    /// Sets whether the text and the map get one `debugId`, derived from their contents.
    pub fn debug_id(self, debug_id: bool) -> Self {
        Self { debug_id, ..self }
    }

    /// Sets whether the map holds the text of its sources.
    pub fn sources_content(self, sources_content: bool) -> Self {
        Self { omits_sources_content: !sources_content, ..self }
    }

    /// Sets whether the map has `sourcesHash`, a SHA-256 of each source.
    pub fn sources_hash(self, sources_hash: bool) -> Self {
        Self { sources_hash, ..self }
    }

    /// Writes copied text as range mappings in this dialect. They are smaller, but few tools read them yet.
    pub fn ranges_dialect(self, dialect: RangesDialect) -> Self {
        Self { ranges_dialect: Some(dialect), ..self }
    }

    /// Sets the dialect in which scopes are written.
    pub fn scopes_dialect(self, dialect: ScopesDialect) -> Self {
        Self { scopes_dialect: Some(dialect), ..self }
    }

    /// Adds line directives to the text. The map is that of the text with them.
    pub fn line_directives(self, directives: LineDirectives) -> Self {
        Self { line_directives: Some(directives), ..self }
    }

    /// Writes the output text of `map` to `path`, writes `map`, and returns any warnings. Missing folders
    /// are made. Neither file takes its place until both are written in full. To save all outputs of a run, call
    /// [`Transpiler::save`](crate::Transpiler::save).
    ///
    /// The names of the map's sources are taken for paths from the working directory. The map file names
    /// them relative to itself.
    ///
    /// # Errors
    ///
    /// A file cannot be written, or would overwrite one of the sources; the map has no output text.
    pub fn save(&self, map: &ProvenanceMap, path: impl AsRef<Path>) -> Result<Vec<Diagnostic>, Error> {
        let sources = map.sources().iter().map(|source| Path::new(source.name()));
        self.render(map, path.as_ref()).and_then(|it| it.write(sources)).map_err(Error)
    }

    /// Uses `signs` unless the options have their own.
    pub(crate) fn or_comment_signs(self, signs: Option<CommentSigns>) -> Self {
        Self { comment_signs: self.comment_signs.or(signs), ..self }
    }

    pub(crate) fn has_one_map_file(&self) -> bool {
        matches!(self.place, MapPlace::At(_))
    }

    /// The map file that goes with the text at `output`, if there is one.
    pub(crate) fn map_file(&self, output: &Path) -> Option<PathBuf> {
        match &self.place {
            MapPlace::Beside => Some(map_path(output)),
            MapPlace::At(path) => Some(path.clone()),
            MapPlace::Inline | MapPlace::Nowhere => None,
        }
    }

    /// What is to be written for a run whose main output goes to `path`. A stream gets only that one.
    pub(crate) fn render_run(&self, run: &Output, direction: &Direction, path: &Path) -> Result<Rendered> {
        let mut all = self.clone().or_comment_signs(direction.comment_signs).render(run.map(), path)?;
        for further in &direction.further {
            let Some(output) = run.output(&further.extension) else { continue };
            if is_stream(path) {
                let message = format!("the .{} output is left out: name a file with -o", further.extension);
                all.warnings.push(Diagnostic::warning(message));
                continue;
            }
            let path = direction.beside(path, &further.extension);
            let options = Self {
                place: if self.has_one_map_file() { MapPlace::Beside } else { self.place.clone() },
                comment_signs: further.comment_signs,
                line_directives: self.line_directives.and_then(|directives| directives.adapted_to(&path)),
                ..self.clone()
            };
            let Rendered { files, warnings } = options.render(output.map(), &path)?;
            all.files.extend(files);
            all.warnings.extend(warnings);
        }
        Ok(all)
    }

    /// What is to be written for a text at `output`. A stream has no map beside it.
    pub(crate) fn render(&self, map: &ProvenanceMap, output: &Path) -> Result<Rendered> {
        let file = Some(output).filter(|output| !is_stream(output));
        let generated = file.unwrap_or(Path::new("<generated>"));
        let with_directives = self.line_directives.map(|it| it.add_to(map, generated)).transpose()?;
        let map = with_directives.as_ref().unwrap_or(map);
        let map_file = self.map_file(output).filter(|_| file.is_some() || self.has_one_map_file());
        let id = self.debug_id.then(|| DebugId::for_map(map));
        let json = map_file.as_ref().map(|place| self.json(map, file, place, id)).transpose()?;

        let text_place = file.unwrap_or(Path::new("-"));
        let mut text = map.output().require_text()?.to_owned();
        let mut links = id.into_iter().fold(Links::new(), Links::with_debug_id);
        let mut warnings = Vec::new();
        if let Some(error) = (self.place != MapPlace::Nowhere).then(|| map.scopes_error()).flatten() {
            warnings.push(Diagnostic::warning(format!("the map lacks some or all of its scopes: {error}")));
        }
        match &map_file {
            None if self.place == MapPlace::Inline => {
                links = links.with_inline_map(&self.json(map, file, text_place, id)?);
            }
            Some(path) if self.map_comment => {
                links = links.with_map_url(&relative_url(path, folder_of(text_place)));
            }
            // Readers follow a link that the text took over from its input, and not the new map file.
            Some(path) if Links::find(&text).map_url().is_some() => {
                warnings.push(Diagnostic::warning(format!(
                    "the output keeps its input's `sourceMappingURL` comment, which hides {}: \
                 remove the comment, or pass --map-comment",
                    path.display()
                )))
            }
            _ => {}
        }
        links.append_with(&mut text, self.comment_signs.unwrap_or(CommentStyle::for_path(output).into()));
        Ok(Rendered {
            files: [(output.to_owned(), text)].into_iter().chain(map_file.zip(json)).collect(),
            warnings,
        })
    }

    /// The map as JSON, to be saved at `place`, for a text at `output`.
    pub(crate) fn json(
        &self,
        map: &ProvenanceMap,
        output: Option<&Path>,
        place: &Path,
        id: Option<DebugId>,
    ) -> Result<String> {
        let real = real_place(place);
        // Paths must be real on both ends, or on neither, for the way between them to be short.
        let renamed = |text: &Source, path: &Path| {
            let real = real.as_ref().and_then(|_| real_place(path));
            text.renamed(real.as_deref().unwrap_or(path).to_string_lossy())
        };
        let output = match output {
            Some(path) => renamed(map.output(), path),
            None => map.output().renamed(""),
        };
        let map = map
            .clone()
            .with_output(output)?
            .with_sources(|_, source| renamed(source, source.name().as_ref()))?;
        let place = if is_stream(place) { Path::new("-") } else { real.as_deref().unwrap_or(place) };
        let mut export = Export::new(&map)
            .saved_at(place)
            .debug_id(id)
            .ranges_dialect(self.ranges_dialect)
            .sources_content(!self.omits_sources_content)
            .sources_hash(self.sources_hash);
        if self.scopes_dialect.is_some() {
            export = export.scopes_dialect(self.scopes_dialect);
        }
        Ok(self.ignored.iter().fold(export, |export, &source| export.ignore(source)).to_json()?)
    }
}

/// The files that a run read. A step may have brought in some without the loader.
pub(crate) fn inputs_of(run: &Output) -> impl Iterator<Item = &Path> {
    let sources = run.map().sources().iter().map(|source| Path::new(source.name()));
    sources.chain(run.files_read().iter().map(PathBuf::as_path))
}

impl Rendered {
    /// Writes all, but over none of `inputs`, and returns the warnings.
    pub(crate) fn write<'a>(self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<Vec<Diagnostic>> {
        let mut outputs = Outputs::new();
        inputs.into_iter().for_each(|input| _ = outputs.protect(input));
        self.files.iter().for_each(|(path, contents)| _ = outputs.add(path, contents.as_bytes()));
        outputs.write()?;
        Ok(self.warnings)
    }
}
