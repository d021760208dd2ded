//! `--trace`: what each phase did, shown as soon as it is done, so a failing run shows how far it got.

use std::time::Duration;

use anstyle::{AnsiColor, Style};
use reweave::{Observer, PhaseTrace};
use similar::{ChangeTag, TextDiff};

use crate::terminal;

/// After this, the diff settles for a longer answer.
const DIFF_TIME: Duration = Duration::from_secs(2);

pub(crate) struct Tracer;

impl Observer for Tracer {
    fn after_phase(&mut self, phase: &PhaseTrace) {
        let lines: Vec<_> =
            [heading(phase)].into_iter().chain(pass_lines(phase)).chain(diff_lines(phase)).collect();
        terminal::message(lines.join("\n") + "\n");
    }
}

fn heading(phase: &PhaseTrace) -> String {
    let bold = Style::new().bold();
    let [total, parse, commit] =
        [phase.total_time(), phase.parse_time(), phase.commit_time()].map(milliseconds);
    let edits = edit_count(phase.edits().count());
    format!("{bold}phase {}{bold:#}: {edits} in {total} (parse {parse}, commit {commit})", phase.name())
}

fn pass_lines(phase: &PhaseTrace) -> impl Iterator<Item = String> {
    let width = phase.passes().map(|(pass, _)| pass.len()).max().unwrap_or(0);
    phase.passes().map(move |(pass, time)| {
        let edits = edit_count(phase.edits().filter(|edit| edit.pass() == pass).count());
        format!("  {pass:width$}  {edits:>10}  {}", milliseconds(time))
    })
}

fn diff_lines(phase: &PhaseTrace) -> Vec<String> {
    let [before, after] = [phase.input(), phase.output()].map(|text| text.text().unwrap_or_default());
    let diff = TextDiff::configure().timeout(DIFF_TIME).diff_lines(before, after);
    let paint = |color: Option<AnsiColor>, text: String| {
        let style = Style::new().fg_color(color.map(Into::into));
        format!("{style}{text}{style:#}")
    };
    let mut lines = Vec::new();
    for hunk in diff.unified_diff().context_radius(1).iter_hunks() {
        lines.push(paint(Some(AnsiColor::Cyan), hunk.header().to_string()));
        lines.extend(hunk.iter_changes().map(|change| {
            let color = match change.tag() {
                ChangeTag::Delete => Some(AnsiColor::Red),
                ChangeTag::Insert => Some(AnsiColor::Green),
                ChangeTag::Equal => None,
            };
            paint(
                color,
                format!(
                    "{}{}",
                    change.tag(),
                    terminal::printable(change.value().trim_end_matches(['\r', '\n']))
                ),
            )
        }));
    }
    lines
}

fn edit_count(count: usize) -> String {
    format!("{count} edit{}", if count == 1 { "" } else { "s" })
}

fn milliseconds(time: Duration) -> String {
    format!("{:.2} ms", time.as_secs_f64() * 1e3)
}
