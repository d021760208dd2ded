//! Foreign maps before and after a buffer's own edits. The book shows this code.

use reweave::TrackedBuffer;
use reweave_formats::{MapFile, ReadOptions, SourceMap};
use reweave_map::{Precision, Source};

#[test]
fn foreign_steps_join_a_buffers_map() -> Result<(), Box<dyn std::error::Error>> {
    // ANCHOR: incoming
    let compiled = r#"{"version": 3, "sources": ["app.ts"], "mappings": "AAAA,KAAa",
        "sourcesContent": ["let n: number = f()"]}"#;
    let file = MapFile::read("app.js.map", compiled, &ReadOptions::strict())?;
    let file = file.with_output("app.js", "let n = f()")?;

    let mut buffer = TrackedBuffer::from_map(file.provenance()?)?;
    buffer.edit("trace").wrap(8..11, "trace(", ")");
    buffer.commit()?;
    assert_eq!(buffer.text(), "let n = trace(f())");

    let call = buffer.map().to_source(14.into());
    assert_eq!(buffer.map().source(call.source()).name(), "app.ts");
    assert_eq!((call.offset(), call.precision()), (16.into(), Precision::Exact));
    // ANCHOR_END: incoming

    // ANCHOR: step
    let minifier =
        SourceMap::from_json(r#"{"version": 3, "sources": ["app.js"], "mappings": "AAAA,KAAM,CAAE"}"#)?;
    let minified = Source::new("app.min.js", "let n=trace(f())");
    buffer.apply_map(&minifier.to_provenance(minified, vec![buffer.output().clone()])?)?;
    assert_eq!(buffer.map().to_source(12.into()), call);
    // ANCHOR_END: step
    Ok(())
}
