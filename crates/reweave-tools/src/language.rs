//! The one value that describes a language.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use reweave::{Diagnostic, Observer, Output, Pipeline, PipelineError, Source};
use reweave_formats::CommentSigns;
use reweave_lsp::{Loader, Proxy};

use crate::settings::{Declared, SettingsFile};
use crate::{Setting, Settings, Transpiler};

/// All that the tools know of a language: its file extensions, its pipeline, and whatever its methods add.
///
/// The [crate's front page](crate) has an example. A clone is cheap and shares the pipelines.
#[derive(Clone)]
#[must_use]
pub struct Language {
    pub(crate) forward: Direction,
    pub(crate) reverse: Option<Direction>,
    pub(crate) settings: Vec<Declared>,
    pub(crate) settings_file: Option<SettingsFile>,
    pub(crate) described: Vec<DescribedPass>,
    pub(crate) check_source: Arc<CheckSource>,
    pub(crate) is_routine: Arc<dyn Fn(&Diagnostic) -> bool + Send + Sync>,
    pub(crate) server: Option<LanguageServer>,
}

type CheckSource = dyn Fn(&Source) -> Result<(), PipelineError> + Send + Sync;

impl Language {
    /// A language whose files end in `source_extension`, and which `pipeline` turns into files that end
    /// in `target_extension`. Write both without their first dot.
    ///
    /// # Panics
    ///
    /// If `source_extension` has several parts, as `d.ts` has. That is allowed for a target, unless the language
    /// has a [`reverse`](Self::reverse) pipeline.
    #[track_caller]
    pub fn new(source_extension: &str, target_extension: &str, pipeline: Pipeline) -> Self {
        Self::with_options(source_extension, target_extension, pipeline, |_| ())
    }

    /// Like [`new`](Self::new), for a pipeline whose passes read options from their
    /// [environment](reweave::Context::env). `options` makes them from the settings of each file.
    /// [`Setting`] has an example.
    #[track_caller]
    pub fn with_options<E>(
        source_extension: &str,
        target_extension: &str,
        pipeline: Pipeline<E>,
        options: impl Fn(&Settings) -> E + Send + Sync + 'static,
    ) -> Self {
        Self {
            forward: Direction::new(source_extension, target_extension, pipeline, options),
            reverse: None,
            settings: Vec::new(),
            settings_file: None,
            described: Vec::new(),
            check_source: Arc::new(|_| Ok(())),
            is_routine: Arc::new(|_| false),
            server: None,
        }
    }

    /// Adds a pipeline from the target language back to this one. The commands gain `--reverse`, and the
    /// language server offers to convert files.
    pub fn reverse(self, pipeline: Pipeline) -> Self {
        self.reverse_with_options(pipeline, |_| ())
    }

    /// Like [`reverse`](Self::reverse), for a pipeline that has options.
    pub fn reverse_with_options<E>(
        self,
        pipeline: Pipeline<E>,
        options: impl Fn(&Settings) -> E + Send + Sync + 'static,
    ) -> Self {
        let reverse = Direction::new(self.target_extension(), self.source_extension(), pipeline, options);
        Self { reverse: Some(reverse), ..self }
    }

    /// Adds a setting. It becomes a flag of every command that transpiles, and a key of the
    /// [settings file](Self::settings_file).
    ///
    /// If a command has a flag of the same name, that flag is renamed: a setting `check` turns `build --check`
    /// into `build --build-check`. So a flag that a later release of this crate adds never takes yours away.
    ///
    /// # Panics
    ///
    /// If the name is taken. `help`, `reverse`, `skip`, `enable`, `overrides` and `paths` always are.
    #[track_caller]
    pub fn setting<T: FromStr<Err: fmt::Display>>(mut self, setting: Setting<T>) -> Self {
        let new = Declared::from(setting);
        let reserved = ["help", "reverse"].into_iter().chain(SettingsFile::OWN_KEYS);
        let mut taken = self.settings.iter().map(|old| old.name).chain(reserved);
        assert!(taken.all(|name| name != new.name), "there is already a setting `{}`", new.name);
        self.settings.push(new);
        self
    }

    /// Names the TOML file that holds a project's settings, and the table in it. Each source takes its
    /// settings from the nearest file of this name, in its own folder or above.
    ///
    /// `settings_file("dc.toml", &[])` reads a whole file, and
    /// `settings_file("pyproject.toml", &["tool", "dc"])` reads the table `[tool.dc]`.
    pub fn settings_file(self, name: &str, table: &[&str]) -> Self {
        Self { settings_file: Some(SettingsFile::new(name, table)), ..self }
    }

    /// Gives a pass the summary that the `passes` command shows.
    ///
    /// # Panics
    ///
    /// If no pipeline that was added so far has this pass.
    #[track_caller]
    pub fn describe_pass(self, pass: &str, summary: &str) -> Self {
        self.with_role(pass, summary, Role::Feature)
    }

    /// Describes a pass that stands for no feature of the language. Only `passes --all` lists it.
    ///
    /// # Panics
    ///
    /// As for [`describe_pass`](Self::describe_pass).
    #[track_caller]
    pub fn supporting_pass(self, pass: &str, summary: &str) -> Self {
        self.with_role(pass, summary, Role::Supporting)
    }

    /// Describes a pass that runs only if `--enable` or the settings file names it.
    ///
    /// # Panics
    ///
    /// As for [`describe_pass`](Self::describe_pass).
    #[track_caller]
    pub fn opt_in_pass(self, pass: &str, summary: &str) -> Self {
        self.with_role(pass, summary, Role::OptIn)
    }

    /// Sets how the target language writes a comment, for the one that links a text to its map. This is
    /// needed only if [`CommentStyle::for_path`](reweave_formats::CommentStyle::for_path) does not know it.
    pub fn comment_signs(mut self, signs: CommentSigns) -> Self {
        self.forward.comment_signs = Some(signs);
        self
    }

    /// Like [`comment_signs`](Self::comment_signs), for one of the pipeline's [further outputs](Pipeline::output).
    ///
    /// # Panics
    ///
    /// If the pipeline has no such output.
    #[track_caller]
    pub fn output_comment_signs(mut self, output: &str, signs: CommentSigns) -> Self {
        let found = self.forward.further.iter_mut().find(|further| further.extension == output);
        found.unwrap_or_else(|| panic!("there is no output `{output}`")).comment_signs = Some(signs);
        self
    }

    /// Picks, by their names, the files that are only ever [included](Pipeline::includes). `build` neither transpiles
    /// nor copies them, and the language server serves them through the files that include them.
    ///
    /// ```
    /// # let language = reweave_tools::Language::new("dc", "c", reweave::Pipeline::new());
    /// let language = language.headers(|path| path.extension() == Some("dh".as_ref()));
    /// ```
    pub fn headers(mut self, is_header: impl Fn(&Path) -> bool + Send + Sync + 'static) -> Self {
        self.forward.is_header = Arc::new(is_header);
        self
    }

    /// Whether a file is one of the language's [headers](Self::headers).
    pub fn is_header(&self, path: impl AsRef<Path>) -> bool {
        (self.forward.is_header)(path.as_ref())
    }

    /// Sets a check that every input must pass before it is transpiled, in either direction. A run that
    /// [keeps going](Transpiler::keep_going) leaves it out.
    pub fn check_source(
        self,
        check: impl Fn(&Source) -> Result<(), PipelineError> + Send + Sync + 'static,
    ) -> Self {
        Self { check_source: Arc::new(check), ..self }
    }

    /// Sets what `build` should point out about an output, such as a library that it needs. Each different note
    /// is shown once, after all warnings, with the first file that it is about.
    pub fn build_note(mut self, note: impl Fn(&Output) -> Option<String> + Send + Sync + 'static) -> Self {
        self.forward.note = Arc::new(note);
        self
    }

    /// Picks the warnings that most files get. `build` shows each of these for one file and counts the rest, so
    /// that they do not bury other warnings.
    pub fn routine_warnings(self, is_routine: impl Fn(&Diagnostic) -> bool + Send + Sync + 'static) -> Self {
        Self { is_routine: Arc::new(is_routine), ..self }
    }

    /// Adds the `lsp` command. `command` starts the target language's own server, such as `["clangd"]`,
    /// unless the user names another. `configure` may set more on the [`Proxy`]; `|proxy| proxy` sets nothing.
    pub fn language_server(
        self,
        command: &[&str],
        configure: impl Fn(Proxy) -> Proxy + Send + Sync + 'static,
    ) -> Self {
        let command = command.iter().map(|&word| word.to_owned()).collect();
        Self { server: Some(LanguageServer { command, configure: Arc::new(configure) }), ..self }
    }

    /// The extension of this language's files, without a dot.
    pub fn source_extension(&self) -> &str {
        &self.forward.input_extension
    }

    /// The extension of the files that they become, without a dot.
    pub fn target_extension(&self) -> &str {
        &self.forward.output_extension
    }

    /// The name of the [settings file](Self::settings_file), if the language has one.
    pub fn settings_file_name(&self) -> Option<&str> {
        self.settings_file.as_ref().map(SettingsFile::name)
    }

    /// The names of the passes, once each, in the order in which they run. Those that only the reverse
    /// pipeline has come last.
    pub fn passes(&self) -> impl Iterator<Item = &str> {
        let forward = &self.forward.passes;
        let reverse = self.reverse.iter().flat_map(|reverse| &reverse.passes);
        forward.iter().chain(reverse.filter(|pass| !forward.contains(pass))).map(String::as_str)
    }

    /// A transpiler for this language, with no flags set.
    pub fn transpiler(&self) -> Transpiler {
        Transpiler::new(self.clone())
    }

    pub(crate) fn server_command(&self) -> &[String] {
        self.server.as_ref().map_or(&[], |server| &server.command)
    }

    pub(crate) fn description(&self, pass: &str) -> Option<&DescribedPass> {
        self.described.iter().rfind(|described| described.name == pass)
    }

    pub(crate) fn role(&self, pass: &str) -> Role {
        self.description(pass).map_or(Role::Feature, |described| described.role)
    }

    #[track_caller]
    fn with_role(mut self, pass: &str, summary: &str, role: Role) -> Self {
        assert!(self.passes().any(|known| known == pass), "there is no pass `{pass}` to describe");
        self.described.push(DescribedPass { name: pass.into(), summary: summary.into(), role });
        self
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Language(.{} to .{})", self.source_extension(), self.target_extension())
    }
}

#[derive(Clone)]
pub(crate) struct DescribedPass {
    name: String,
    pub(crate) summary: String,
    role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Feature,
    Supporting,
    OptIn,
}

#[derive(Clone)]
pub(crate) struct LanguageServer {
    command: Vec<String>,
    pub(crate) configure: Arc<dyn Fn(Proxy) -> Proxy + Send + Sync>,
}

/// One pipeline, with the type of its options hidden.
#[derive(Clone)]
pub(crate) struct Direction {
    pub(crate) input_extension: String,
    pub(crate) output_extension: String,
    pub(crate) comment_signs: Option<CommentSigns>,
    pub(crate) further: Vec<FurtherOutput>,
    pub(crate) is_header: Arc<dyn Fn(&Path) -> bool + Send + Sync>,
    pub(crate) note: Arc<Note>,
    pub(crate) passes: Vec<String>,
    pub(crate) run: Arc<RunPipeline>,
}

/// An output that a run may have besides its main one.
#[derive(Clone)]
pub(crate) struct FurtherOutput {
    /// Also its name in the pipeline.
    pub(crate) extension: String,
    pub(crate) comment_signs: Option<CommentSigns>,
}

type Note = dyn Fn(&Output) -> Option<String> + Send + Sync;
type RunPipeline = dyn Fn(Source, Request<'_, '_>) -> Result<Output, PipelineError> + Send + Sync;

/// What one run is asked to do.
pub(crate) struct Request<'a, 'o> {
    pub(crate) settings: &'a Settings,
    pub(crate) skipped: Vec<&'a String>,
    pub(crate) keep_going: bool,
    pub(crate) trace: bool,
    pub(crate) loader: &'a Loader<'a>,
    pub(crate) observer: Option<&'o mut dyn Observer>,
}

impl Direction {
    /// Where a further output goes, if the main one goes to `main`.
    pub(crate) fn beside(&self, main: &Path, further: &str) -> PathBuf {
        let ending = format!(".{}", self.output_extension);
        match main.to_str().and_then(|main| main.strip_suffix(&ending)) {
            Some(stem) => format!("{stem}.{further}").into(),
            None => main.with_extension(further),
        }
    }

    #[track_caller]
    fn new<E>(
        input_extension: &str,
        output_extension: &str,
        pipeline: Pipeline<E>,
        options: impl Fn(&Settings) -> E + Send + Sync + 'static,
    ) -> Self {
        let passes = pipeline.passes().map(str::to_owned).collect();
        let further = |name: &str| FurtherOutput { extension: name.to_owned(), comment_signs: None };
        let further = pipeline.outputs().map(further).collect();
        let run = move |source: Source, request: Request<'_, '_>| {
            let options = options(request.settings);
            let run = pipeline
                .with(&options)
                .loader(request.loader)
                .skip(request.skipped)
                .trace(request.trace)
                .keep_going(request.keep_going);
            match request.observer {
                Some(observer) => run.observe(observer).run(source),
                None => run.run(source),
            }
        };
        let [input_extension, output_extension] =
            [input_extension, output_extension].map(|extension| extension.trim_start_matches('.').to_owned());
        assert!(
            !input_extension.contains('.'),
            "the extension `{input_extension}` of an input has several parts"
        );
        Self {
            input_extension,
            output_extension,
            comment_signs: None,
            further,
            is_header: Arc::new(|_| false),
            note: Arc::new(|_| None),
            passes,
            run: Arc::new(run),
        }
    }
}
