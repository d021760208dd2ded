mod input_map;

use std::path::{Path, PathBuf};

use anyhow::{Error, Result, ensure};
use reweave::{Diagnostic, Source, TrackedBuffer};
use serde::Serialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use self::input_map::InputMap;
use crate::flags::{ColumnsFlag, DialectFlags};
use crate::map_file::OutputFlags;
use crate::output::is_stream;
use crate::plan::{Plan, PlanError};
use crate::{MapPlace, diagnostics, exit, input, terminal};

const EXAMPLES: &str = r#"Examples:
  reweave splice app.js --plan plan.json -o out.js
  my-tool app.js | reweave splice app.js --plan - -o out.js --map-comment
  reweave splice app.js --input-map app.js.map --plan plan.json -o out.js
  my-tool | reweave splice --plan - --json

A plan, which wraps bytes 4 to 9 in a call:
  {"phases": [{"name": "trace", "edits": [
    {"op": "replace", "range": [4, 9], "with": ["log(", {"quote": [4, 9]}, ")"]}
  ]}]}
The operations are replace, overwrite, delete, hoist, insert, prepend and append."#;

/// Apply a JSON plan of edits to any text, and write its map
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The text to edit; `-` is standard input [default: the plan's `input`]
    file: Option<PathBuf>,

    /// The edits; `-` is standard input
    #[arg(long, value_name = "PLAN.json")]
    plan: PathBuf,

    /// The text's own map, or a file that links to it. The new map then leads on to that map's sources
    #[arg(long, value_name = "MAP")]
    input_map: Option<PathBuf>,

    /// Print one JSON object with the errors and warnings, and without -o also the text and its map
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    columns: ColumnsFlag,

    #[command(flatten)]
    dialects: DialectFlags,

    #[command(flatten)]
    output: OutputFlags,
}

/// What `--json` prints.
#[derive(Serialize, Default)]
struct Response {
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    map: Option<Box<RawValue>>,
    errors: Vec<Value>,
    warnings: Vec<Value>,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        ensure!(
            self.inputs().filter(|path| input::is_stdin(path)).count() < 2,
            exit::usage("only one of the text, the plan and the map can come from standard input")
        );
        let (mut response, mut warnings) = (Response::default(), Vec::new());
        let result = self.splice(&mut response, &mut warnings);
        if self.json {
            response.warnings =
                warnings.iter().map(|warning| json!({"message": warning.message()})).collect();
            response.errors.extend(result.as_ref().err().map(
                |error| match error.downcast_ref::<PlanError>() {
                    Some(error) => error.to_value(),
                    None => json!({"kind": "other", "message": format!("{error:#}")}),
                },
            ));
            terminal::print(serde_json::to_string(&response)? + "\n")?;
        } else {
            diagnostics::show_all(&warnings, self.columns.unit());
        }
        result.map_err(|error| self.drawn(error))
    }

    fn splice(&self, response: &mut Response, warnings: &mut Vec<Diagnostic>) -> Result<()> {
        let file = self
            .file
            .as_deref()
            .map(|file| input::read_text(file).map(|it| Source::new(input::name(file), it)));
        let file = file.transpose()?;
        let (name, json) = (input::name(&self.plan), input::read_text(&self.plan)?);
        let plan = Plan::read(&name, &json)?;
        let (text, input_map) = self.text_and_map(file, &plan, warnings)?;
        let mut options = self.output.options(text.name().as_ref(), None)?;
        let mut buffer = input_map.as_ref().map_or_else(|| Ok(TrackedBuffer::new(text)), InputMap::buffer)?;
        warnings.extend(plan.apply(&mut buffer)?);
        if let Some(input_map) = &input_map {
            input_map.remove_links(&mut buffer)?;
            options.ignored = input_map.ignored();
        }

        let output = self.output.path();
        if !self.json || !is_stream(output) {
            let sources = buffer.map().sources().iter().filter(|_| input_map.is_some());
            let inputs = self.inputs().chain(sources.map(|source| source.name().as_ref()));
            warnings.extend(options.render(buffer.map(), output)?.write(inputs)?);
            return Ok(());
        }
        ensure!(!options.has_one_map_file(), exit::usage("--map with --json needs -o"));
        if options.map_file(output).is_some() {
            options = options.map_place(MapPlace::At("-".into()));
        }
        let rendered = options.render(buffer.map(), output)?;
        let mut contents = rendered.files.into_iter().map(|(_, contents)| contents);
        response.text = contents.next();
        response.map = contents.next().map(RawValue::from_string).transpose()?;
        warnings.extend(rendered.warnings);
        Ok(())
    }

    /// What the command line names wins over what the plan brings.
    fn text_and_map(
        &self,
        file: Option<Source>,
        plan: &Plan<'_>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(Source, Option<InputMap>)> {
        let (text, map_json) = match file {
            Some(file) => {
                if !matches!(plan.input(), Ok(None)) {
                    warnings.push(Diagnostic::warning("ignoring the plan's `input`, since a file is given"));
                }
                (file, None)
            }
            None => {
                let missing = || exit::usage("name the file to edit, or give the plan an `input`");
                (plan.input()?.ok_or_else(missing)?, plan.input_map()?)
            }
        };
        let map = match (&self.input_map, map_json) {
            (Some(path), _) => Some(InputMap::open(path, &text, self.dialects)?),
            (None, json) => json.map(|json| InputMap::read(json, &text, self.dialects)).transpose()?,
        };
        warnings.extend(map.iter().flat_map(InputMap::warnings));
        Ok((text, map))
    }

    fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.file.iter().chain([&self.plan]).chain(&self.input_map).map(PathBuf::as_path)
    }

    /// A clash is shown with excerpts of the source.
    fn drawn(&self, error: Error) -> Error {
        match error.downcast_ref::<PlanError>().filter(|error| error.clash().is_some()) {
            Some(clash) => diagnostics::failure(&[clash.diagnostic().clone()], self.columns.unit()),
            None => error,
        }
    }
}
