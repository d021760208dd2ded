use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use reweave::{ProvenanceMap, Source, StepError};
use reweave_formats::{Links, SourceMap};

// ANCHOR: step
/// Runs terser, and reads its source map as a byte map from its output to `input`.
pub(crate) fn minify(terser: &Path, input: &Source) -> Result<ProvenanceMap, StepError> {
    let arguments = ["--module", "--compress", "--mangle", "--source-map", "url=inline"];
    let printed = run(Command::new(terser).args(arguments), input.require_text()?)?;
    let json = Links::find(&printed).inline_map()?.ok_or("terser wrote no map")?;
    let code = printed.rsplit_once("//# sourceMappingURL").map_or(&*printed, |(code, _)| code);
    Ok(SourceMap::from_json(&json)?.to_provenance(Source::new("min.mjs", code), vec![input.clone()])?)
}
// ANCHOR_END: step

fn run(command: &mut Command, input: &str) -> Result<String, StepError> {
    let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child =
        child.map_err(|error| format!("cannot start it ({error}); try `npm install -g terser`"))?;
    // terser reads all of its input before it writes.
    child.stdin.take().ok_or("no pipe")?.write_all(input.as_bytes())?;
    let done = child.wait_with_output()?;
    if done.status.success() {
        Ok(String::from_utf8(done.stdout)?)
    } else {
        Err(done.status.to_string().into())
    }
}
