//! Plans, read and applied by the code of `reweave splice`.

#![no_main]

use reweave::{Limits, ProvenanceMap, Source, TrackedBuffer};
use reweave_formats::RangesDialect;
use reweave_fuzz::{assert_lawful, assert_survives_export, mutate_json};
use reweave_tools::plan::Plan;
use serde_json::Value;

/// The text that the sample plans are written for.
const WIDE: &str = include_str!("../../tests/plans/input.txt");
const ASCII: &str =
    "if a:\r\n\tb = (c, d)\r\n\r\n    e\rf # g\n  h(i, j,\n    k)\n\n \nl = m + n * o - p / q # the end";

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max: usize, seed: u32| {
    mutate_json(data, size, max, seed)
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(json) = str::from_utf8(data) else { return };
    if let Some(map) = splice(json, WIDE) {
        assert_lawful(&map);
        assert_survives_export(&map, None);
    }
    let in_bytes = splice(json, ASCII);
    let Some(map) = in_bytes else { return };
    assert_lawful(&map);
    assert_survives_export(&map, Some(RangesDialect::Vlq0));

    // All units agree on ASCII, though bytes are checked by the commit and the others by the plan.
    let Ok(mut plan) = serde_json::from_str::<Value>(json) else { return };
    if plan.to_string().is_ascii() {
        plan["units"] = if plan["units"] == "chars" { "utf8" } else { "chars" }.into();
        assert_eq!(splice(&plan.to_string(), ASCII), Some(map));
    }
});

/// The map, or none if the plan is refused. A refusal must say where the fault is.
fn splice(json: &str, text: &str) -> Option<ProvenanceMap> {
    let limits = Limits::new().with_text_len(1 << 14).with_expansion(1 << 14);
    let mut buffer = TrackedBuffer::new(Source::new("in.js", text)).with_limits(limits);
    match Plan::read("plan.json", json).and_then(|plan| plan.apply(&mut buffer)) {
        Ok(_) => Some(buffer.map().clone()),
        Err(error) => {
            let message = error.to_json() + &error.to_string();
            assert!(message.contains("plan.json") || message.contains("in phases["), "{message}");
            None
        }
    }
}
