use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, Sender};
use std::{fmt, thread};

use reweave::{Output, PipelineError, Source, TextSize};

use crate::language::Language;
use crate::session::{Ending, Session};
use crate::transport::{self, Event};
use crate::{Loader, Server};

/// A language server for a transpiled language. The [crate's front page](crate) has an example.
#[must_use]
pub struct Proxy {
    language: Language,
}

impl Proxy {
    /// A proxy for files that end in `source_extension`, which `transpile` turns into files that end in
    /// `target_extension`. Neither has a dot.
    ///
    /// `transpile` should [keep going](reweave::Run::keep_going) past errors, so that completion works in
    /// a line that is half typed. If it fails, the server is given the source as it is.
    pub fn new(
        source_extension: impl Into<String>,
        target_extension: impl Into<String>,
        transpile: impl Fn(Source) -> Result<Output, PipelineError> + Send + Sync + 'static,
    ) -> Self {
        Self::with_loader(source_extension, target_extension, move |source, _| transpile(source))
    }

    /// Like [`new`](Self::new), for a language whose files [include](reweave::Pipeline::includes) or
    /// [read](reweave::Context::read) others. `transpile` must get those from the loader that it is given, which
    /// knows the editor's unsaved text. The proxy then serves included files too, and follows changes to them.
    ///
    /// ```
    /// # let pipeline = reweave::Pipeline::new();
    /// let proxy = reweave_lsp::Proxy::with_loader("dc", "c", move |source, loader| {
    ///     pipeline.with(&()).loader(loader).keep_going(true).run(source)
    /// });
    /// ```
    pub fn with_loader(
        source_extension: impl Into<String>,
        target_extension: impl Into<String>,
        transpile: impl Fn(Source, &Loader<'_>) -> Result<Output, PipelineError> + Send + Sync + 'static,
    ) -> Self {
        Self {
            language: Language::new(source_extension.into(), target_extension.into(), Box::new(transpile)),
        }
    }

    /// Sets the protocol's name for the target language, such as `python`. By default, its extension.
    pub fn language_id(mut self, id: impl Into<String>) -> Self {
        self.language.id = id.into();
        self
    }

    /// Sets what "Show generated code" shows, if what is built differs from what the server is given.
    pub fn preview(
        self,
        transpile: impl Fn(Source) -> Result<Output, PipelineError> + Send + Sync + 'static,
    ) -> Self {
        self.preview_with_loader(move |source, _| transpile(source))
    }

    /// Like [`preview`](Self::preview), for a proxy that was made [`with_loader`](Self::with_loader).
    pub fn preview_with_loader(
        mut self,
        transpile: impl Fn(Source, &Loader<'_>) -> Result<Output, PipelineError> + Send + Sync + 'static,
    ) -> Self {
        self.language.preview = Some(Box::new(transpile));
        self
    }

    /// Offers to convert a file of the target language, or a selection in it, with this transpiler.
    pub fn reverse(
        mut self,
        transpile: impl Fn(Source) -> Result<Output, PipelineError> + Send + Sync + 'static,
    ) -> Self {
        self.language.reverse = Some(Box::new(move |source, _| transpile(source)));
        self
    }

    /// Sets which files are only ever included. They are never transpiled alone, whatever their extension, and the
    /// server sees them only inside the files that include them.
    pub fn headers(mut self, is_header: impl Fn(&Path) -> bool + Send + Sync + 'static) -> Self {
        self.language.is_header = Box::new(is_header);
        self
    }

    /// Sets where in a source text an import goes that the server would add to the preamble. By default,
    /// at the start.
    pub fn import_point(mut self, find: impl Fn(&str) -> TextSize + Send + Sync + 'static) -> Self {
        self.language.import_point = Box::new(find);
        self
    }

    /// Sets what to write when the server would extend an import of the preamble. `restate` is given that
    /// generated line and the text to be inserted in it, and returns a statement of its own, without a
    /// line end. By default such completions and fixes are not offered.
    pub fn restate_import(
        mut self,
        restate: impl Fn(&str, &str) -> Option<String> + Send + Sync + 'static,
    ) -> Self {
        self.language.restate_import = Box::new(restate);
        self
    }

    /// Sets which names the passes make up. They are not offered, and no fix writes them into a source.
    pub fn generated_names(mut self, is_generated: impl Fn(&str) -> bool + Send + Sync + 'static) -> Self {
        self.language.is_generated = Box::new(is_generated);
        self
    }

    /// Sets how to show the names that the passes make up. `reword` is given the text of a hover, hint,
    /// signature or message, and returns it with such names replaced by what the author would write.
    ///
    /// A name that a pass only changed, as from `x` to `_x`, is restored without this.
    pub fn as_written(mut self, reword: impl Fn(&str) -> Cow<'_, str> + Send + Sync + 'static) -> Self {
        self.language.as_written = Box::new(reword);
        self
    }

    /// Sets which folders hold installed packages, as `node_modules` does. The shadow has one link to
    /// each, even if it is hidden, and the sources in them are not transpiled.
    pub fn package_folders(mut self, holds_packages: impl Fn(&Path) -> bool + Send + Sync + 'static) -> Self {
        self.language.holds_packages = Box::new(holds_packages);
        self
    }

    /// Serves the editor that started this process, as [`serve`](Self::serve) does. On Unix it takes over
    /// the signals that end a process, so that the server and the shadow do not outlive it.
    ///
    /// # Errors
    ///
    /// As for [`serve`](Self::serve), with one exception. After `shutdown`, the protocol wants exit status
    /// 0, so a server that was lost earlier is then no error. The user was told at the time.
    pub fn serve_stdio(self, server: Server) -> io::Result<()> {
        let (events, queue) = mpsc::channel();
        #[cfg(unix)]
        {
            use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
            let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGTERM])?;
            let events = events.clone();
            thread::spawn(move || {
                signals.forever().next().map(|_| events.send(Event::EditorGone(None)).ok())
            });
        }
        let ending = self.run(io::stdin(), io::stdout(), server, events, &queue)?;
        if ending.was_asked_for { Ok(()) } else { ending.server }
    }

    /// Serves one editor until it says `exit` or closes `input`. Then the server is stopped and the
    /// shadow removed.
    ///
    /// If the server cannot be started or dies, the user is told, and the proxy goes on with what needs
    /// no server: the transpiler's diagnostics and the conversions.
    ///
    /// # Errors
    ///
    /// The server was lost, the shadow could not be made, the connection broke, or the editor said `exit`
    /// before `shutdown`.
    pub fn serve(
        self,
        input: impl Read + Send + 'static,
        output: impl Write + Send + 'static,
        server: Server,
    ) -> io::Result<()> {
        let (events, queue) = mpsc::channel();
        self.run(input, output, server, events, &queue)?.server
    }

    fn run(
        self,
        input: impl Read + Send + 'static,
        output: impl Write + Send + 'static,
        server: Server,
        events: Sender<Event>,
        queue: &Receiver<Event>,
    ) -> io::Result<Ending> {
        let session = Session::new(self.language, server.start(events.clone()))?;
        thread::spawn(move || transport::listen(input, &events, Event::Editor, Event::EditorGone));
        session.run(queue, output)
    }
}

impl fmt::Debug for Proxy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Proxy(.{} to .{})", self.language.source_extension, self.language.target_extension)
    }
}
