//! A language, set up to transpile files.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::anyhow;
use reweave::{Diagnostic, Observer, Output, PipelineError, Source};
use reweave_lsp::{Loader, Proxy};

use crate::language::{Direction, Request, Role};
use crate::{Error, Language, SaveOptions, Settings, input, save};

/// Transpiles files of a [`Language`], each with the settings of its project. What is set here wins over
/// the settings file, as a flag does. One transpiler serves any number of files and threads.
///
/// ```
/// use reweave::{Pipeline, Source};
/// use reweave_tools::Language;
///
/// let transpiler = Language::new("dc", "c", Pipeline::new()).transpiler();
/// assert_eq!(transpiler.run(Source::new("main.dc", "int x;"))?.text(), "int x;");
/// # Ok::<(), reweave::PipelineError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Transpiler {
    language: Arc<Language>,
    flags: Settings,
    is_reversed: bool,
    keep_going: bool,
    /// Whether outputs keep their [trace](Output::trace).
    pub(crate) trace: bool,
}

impl Transpiler {
    pub(crate) fn new(language: Language) -> Self {
        let (language, flags) = (language.into(), Settings::default());
        Self { language, flags, is_reversed: false, keep_going: false, trace: false }
    }

    /// Gives one of the language's [settings](crate::Setting) a value, as `--name value` does.
    ///
    /// # Errors
    ///
    /// The language has no such setting, or the value is not one of its values.
    pub fn set(mut self, name: &str, value: &str) -> Result<Self, Error> {
        self.flags.set(&self.language, name, value).map_err(Error)?;
        Ok(self)
    }

    /// Leaves out a pass, as `--skip` does. This wins over [`enable`](Self::enable).
    ///
    /// # Errors
    ///
    /// The language has no such pass.
    pub fn skip(mut self, pass: &str) -> Result<Self, Error> {
        self.flags.switch_pass(&self.language, pass, false).map_err(Error)?;
        Ok(self)
    }

    /// Switches on a pass that is off by default or in the settings file, as `--enable` does.
    ///
    /// # Errors
    ///
    /// The language has no such pass.
    pub fn enable(mut self, pass: &str) -> Result<Self, Error> {
        self.flags.switch_pass(&self.language, pass, true).map_err(Error)?;
        Ok(self)
    }

    /// Goes from the target language back to the source language, as `--reverse` does.
    ///
    /// # Errors
    ///
    /// The language has no [reverse pipeline](Language::reverse).
    pub fn reverse(self) -> Result<Self, Error> {
        match self.language.reverse {
            Some(_) => Ok(Self { is_reversed: true, ..self }),
            None => Err(Error(anyhow!(".{} has no reverse pipeline", self.language.source_extension()))),
        }
    }

    /// Says that the output is for the checker or language server that `command` starts, and will not be
    /// run. The language sees this in [`Settings::is_for_checker`] and [`Settings::is_for`].
    pub fn for_checker(mut self, command: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.flags.checker = Some(command.into_iter().map(Into::into).collect());
        self
    }

    /// Says that the output is about to be run by this version of the target's interpreter. The language
    /// sees this in [`Settings::runtime_version`].
    pub fn for_runtime(mut self, version: &str) -> Self {
        self.flags.runtime_version = Some(version.to_owned());
        self
    }

    /// Sets whether to go on past errors, as an editor wants; see [`reweave::Run::keep_going`].
    pub fn keep_going(self, keep_going: bool) -> Self {
        Self { keep_going, ..self }
    }

    /// The language that it transpiles.
    pub fn language(&self) -> &Language {
        &self.language
    }

    /// The flags that repeat [`set`](Self::set), [`skip`](Self::skip) and [`enable`](Self::enable), for a
    /// command that starts its own program again.
    pub fn arguments(&self) -> Vec<String> {
        self.flags.to_arguments()
    }

    /// The settings for the file at `path`, which need not exist.
    ///
    /// # Errors
    ///
    /// The nearest settings file cannot be read, or has a mistake.
    pub fn settings_for(&self, path: impl AsRef<Path>) -> Result<Settings, Error> {
        let file = self.language.settings_file.as_ref();
        let read = file.map(|file| file.read_for(path.as_ref(), &self.language)).transpose();
        let mut settings = read.map_err(Error)?.unwrap_or_default();
        settings.overrule_with(self.flags.clone());
        Ok(settings)
    }

    /// Transpiles a text. Its name is taken for its path, to find its settings and the files that it includes.
    ///
    /// # Errors
    ///
    /// A mistake in the text or in the settings file; a source without text.
    pub fn run(&self, source: Source) -> Result<Output, PipelineError> {
        self.run_with_loader(source, input::load)
    }

    /// Like [`run`](Self::run), but gets the files that it includes or reads from `loader`, and not from the disk.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run).
    pub fn run_with_loader(
        &self,
        source: Source,
        loader: impl Fn(&Path) -> io::Result<String>,
    ) -> Result<Output, PipelineError> {
        self.run_observed(Path::new(source.name()), source.clone(), &loader, None)
    }

    /// Reads a UTF-8 file and transpiles it. The path `-` is standard input.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run), or the file cannot be read.
    pub fn run_file(&self, path: impl AsRef<Path>) -> Result<Output, PipelineError> {
        self.run_file_with(path.as_ref(), &input::load, None)
    }

    /// Writes the main output of a run to `path`, and its [further outputs](Output::outputs) beside that, each
    /// with its map. No file takes its place until all are written in full. Returns any warnings about the maps.
    ///
    /// # Errors
    ///
    /// A file cannot be written, or would overwrite one that the run read.
    pub fn save(
        &self,
        output: &Output,
        path: impl AsRef<Path>,
        options: &SaveOptions,
    ) -> Result<Vec<Diagnostic>, Error> {
        let rendered = options.render_run(output, self.direction(), path.as_ref());
        rendered.and_then(|rendered| rendered.write(save::inputs_of(output))).map_err(Error)
    }

    /// A language server that transpiles as this does. Tell it the server behind it with
    /// [`for_checker`](Self::for_checker) first, if that is not the [language's](Language::language_server).
    pub fn proxy(&self) -> Proxy {
        let (language, server) = (self.language(), self.language.server.as_ref());
        let mut built = Self { is_reversed: false, keep_going: false, ..self.clone() };
        let usual = || language.server_command().iter().map(PathBuf::from).collect();
        let checker = built.flags.checker.take().unwrap_or_else(usual);
        let checked = built.clone().for_checker(checker).keep_going(true);
        let runner =
            |transpiler: Self| move |source, loader: &Loader<'_>| transpiler.run_with_loader(source, loader);

        let is_header = language.forward.is_header.clone();
        let mut proxy =
            Proxy::with_loader(language.source_extension(), language.target_extension(), runner(checked))
                .preview_with_loader(runner(built.clone()))
                .headers(move |path| is_header(path));
        if let Ok(reversed) = built.reverse() {
            proxy = proxy.reverse(move |source| reversed.run(source));
        }
        server.iter().fold(proxy, |proxy, server| (server.configure)(proxy))
    }

    pub(crate) fn direction(&self) -> &Direction {
        self.language.reverse.as_ref().filter(|_| self.is_reversed).unwrap_or(&self.language.forward)
    }

    /// The settings files that may hold for what is in `folder`.
    pub(crate) fn settings_files(&self, folder: &Path) -> impl Iterator<Item = PathBuf> {
        self.language.settings_file.iter().flat_map(|file| file.around(folder))
    }

    /// Whether a file's extension says that it is to be transpiled.
    pub(crate) fn takes(&self, path: &Path) -> bool {
        path.extension().is_some_and(|found| *found == *self.direction().input_extension)
    }

    pub(crate) fn output_path(&self, input: &Path) -> PathBuf {
        input.with_extension(&self.direction().output_extension)
    }

    pub(crate) fn run_file_with(
        &self,
        path: &Path,
        loader: &Loader<'_>,
        observer: Option<&mut dyn Observer>,
    ) -> Result<Output, PipelineError> {
        let text = input::read_text(path).map_err(refusal)?;
        self.run_observed(path, Source::new(input::name(path), text), loader, observer)
    }

    fn run_observed(
        &self,
        path: &Path,
        source: Source,
        loader: &Loader<'_>,
        observer: Option<&mut dyn Observer>,
    ) -> Result<Output, PipelineError> {
        source.require_text().map_err(refusal)?;
        let settings = self.settings_for(path).map_err(refusal)?;
        if !self.keep_going {
            (self.language.check_source)(&source)?;
        }
        let runs = |pass| settings.runs(pass).unwrap_or_else(|| self.language.role(pass) != Role::OptIn);
        let skipped = self.direction().passes.iter().filter(|pass| !runs(pass)).collect();
        let Self { keep_going, trace, .. } = *self;
        let request = Request { settings: &settings, skipped, keep_going, trace, loader, observer };
        (self.direction().run)(source, request)
    }
}

/// The same as `language.transpiler().proxy()`.
impl From<&Language> for Proxy {
    fn from(language: &Language) -> Self {
        language.transpiler().proxy()
    }
}

fn refusal(error: impl Display) -> PipelineError {
    Diagnostic::error(format!("{error:#}")).into()
}
