//! Says what went wrong in the author's terms, and how to mend it.

use crate::commit::{Excess, Fault, KeyClash};
use crate::edits::RawPlace;
use crate::span::Span;
use crate::template::{Extra, Part};
use crate::{Diagnostic, EditError, EditErrorKind as Kind, EditId, Label, Operation, TrackedBuffer};

impl Fault {
    #[cold]
    pub(crate) fn explain(self, buffer: &TrackedBuffer) -> EditError {
        let mut report = Report::new(buffer);
        let (kind, message, help) = match self {
            Self::BadRange { edit, range } => {
                let who = report.name(edit);
                let is_hoist = buffer.pending.record(edit).op == Operation::Hoist;
                let verb = if is_hoist { "hoist" } else { "substitute" };
                (Kind::BadRange, format!("{who} {}", report.bad_range(range, verb)), BAD_RANGE_HELP)
            }
            Self::BadMark { pass, range } => {
                let who = report.name_pass(&buffer.pending.passes[pass]);
                (
                    Kind::BadRange,
                    format!("a mark of {who} {}", report.bad_range(range, "mark")),
                    BAD_RANGE_HELP,
                )
            }
            Self::ForeignNode { edit } => (
                Kind::BadRange,
                format!("{} was made on a node of another text", report.name(edit)),
                "parse the text again after each commit, and take nodes from that tree",
            ),
            Self::BadInclude { edit, included } => {
                let inner = buffer.pending.arena.refusal(included).expect("the check has seen the refusal");
                let message = format!(
                    "{} includes a buffer whose own edits are refused: {inner}",
                    report.show_home(edit)
                );
                (inner.kind(), message, "commit the included buffer first, and mend what that reports")
            }
            Self::Overlap { first, first_range, second, second_range } => (
                Kind::Overlap,
                format!("{} crosses {}", report.show(first, first_range), report.show(second, second_range)),
                "make one range hold the other, or run the two rewrites in separate phases",
            ),
            Self::Conflict { first, second } => (
                Kind::Conflict,
                format!(
                    "{} and {} rewrite the same text differently",
                    report.show_home(first),
                    report.show_home(second)
                ),
                "let one of them quote the whole range, so that it wraps the other, or run it in a later phase",
            ),
            Self::KeyConflict(clash) => (Kind::KeyConflict, report.key_clash(clash, "texts"), KEY_HELP),
            Self::LostEdit { edit, around } => (
                Kind::LostEdit,
                format!(
                    "{} would be lost: {} does not quote it",
                    report.show_home(edit),
                    report.show_home(around)
                ),
                "quote the inner range in the outer template, or use `overwrite` to drop it on purpose",
            ),
            Self::LostDestination { edit, around } => {
                let what = report.show_home(edit);
                let cause = around.map(|around| format!(": {} takes it away", report.show_home(around)));
                (
                    Kind::LostDestination,
                    format!("the place of {what} is gone{}", cause.unwrap_or_default()),
                    "choose a place outside the text that is removed, or the side of a range that is quoted",
                )
            }
            Self::StaleQuote { edit, quote, core } => (
                Kind::StaleQuote,
                format!(
                    "{} reaches into text that {} throws away",
                    report.show(edit, quote),
                    report.show_home(core)
                ),
                "quote the whole of the replaced range, or run one of the passes in a later phase",
            ),
            Self::Cycle { edit, through } => {
                let what = report.show_home(edit);
                let other = through
                    .filter(|&other| other != edit)
                    .map(|other| format!(", through {}", report.show_home(other)));
                let message = format!("{what} ends up quoting itself{}", other.unwrap_or_default());
                match report.call_text(edit, through.unwrap_or(edit)) {
                    Some(call) => (
                        Kind::Cycle,
                        format!("{message}, so `{call}` would expand for ever"),
                        "a macro cannot call itself, neither directly nor through others",
                    ),
                    None => (Kind::Cycle, message, "do not move or quote a range into itself"),
                }
            }
            Self::TooLarge(excess) => report.too_large(excess),
        };
        let diagnostic = Diagnostic::error(format!("{kind}: {message}")).with_help(help);
        let diagnostic = report.labels.into_iter().fold(diagnostic, Diagnostic::with_label);
        EditError::new(kind, report.edits, report.passes, diagnostic)
    }
}

impl KeyClash {
    /// The warning for texts that differ only in white space, but not in the same words.
    pub(super) fn warn(self, buffer: &TrackedBuffer) -> Diagnostic {
        let mut report = Report::new(buffer);
        let message =
            report.key_clash(self, "words") + "; only white space differs, so they count as one text";
        let warning = Diagnostic::warning(message)
            .with_help(KEY_HELP)
            .with_pass(&**buffer.pending.pass_of(self.second));
        report.labels.into_iter().fold(warning, Diagnostic::with_label)
    }
}

const KEY_HELP: &str = "give different texts different keys, or give every user of the key the same template";

const BAD_RANGE_HELP: &str =
    "take ranges from the text that this phase was given, in UTF-8 bytes, the end exclusive";

struct Report<'a> {
    buffer: &'a TrackedBuffer,
    edits: Vec<EditId>,
    passes: Vec<String>,
    labels: Vec<Label>,
}

impl<'a> Report<'a> {
    fn new(buffer: &'a TrackedBuffer) -> Self {
        Self { buffer, edits: Vec::new(), passes: Vec::new(), labels: Vec::new() }
    }

    fn name_pass(&mut self, pass: &str) -> String {
        if !self.passes.iter().any(|known| known == pass) {
            self.passes.push(pass.to_owned());
        }
        format!("pass `{pass}`")
    }

    fn name(&mut self, edit: EditId) -> String {
        let edits = &self.buffer.pending;
        self.edits.push(edits.issued_as(edit));
        let what =
            if edits.record(edit).is_need { "need".to_owned() } else { edits.record(edit).op.to_string() };
        format!("the {what} by {}", self.name_pass(edits.pass_of(edit)))
    }

    fn show_home(&mut self, edit: EditId) -> String {
        self.show(edit, self.buffer.pending.home(edit))
    }

    /// Names an edit with one of its ranges, and points at that in the author's source.
    fn show(&mut self, edit: EditId, range: Span) -> String {
        let edits = &self.buffer.pending;
        let is_place = |place| matches!(place, RawPlace::Side { range: side, .. } if side == range);
        let role = match edits.record(edit) {
            _ if range == edits.home(edit) => "",
            record if record.op == Operation::Delete => "",
            _ if edits.placement(edit).is_some_and(|placement| is_place(placement.place)) => "the place of ",
            _ => "a quote in ",
        };
        let name = format!("{role}{}", self.name(edit));
        self.labels.push(Label::in_output(self.buffer.map(), range.text_range()).with_message(&name));
        if range.is_empty() {
            format!("{name} (byte {})", range.start)
        } else {
            format!("{name} (bytes {range:?})")
        }
    }

    fn bad_range(&mut self, range: Span, verb: &str) -> String {
        let (text, len) = (self.buffer.text(), self.buffer.woven.len());
        let near = |offset: u32| text.floor_char_boundary(offset as usize) as u32;
        let shown = Span::new(
            near(range.start.min(range.end)),
            text.ceil_char_boundary(range.start.max(range.end) as usize) as u32,
        );
        self.labels.push(Label::in_output(self.buffer.map(), shown.text_range()));
        let fault = match range {
            _ if range.start > range.end => "which is inverted".to_owned(),
            _ if range.end > len => format!("but the text has only {len} bytes"),
            _ if (near(range.start), near(range.end)) != (range.start, range.end) => {
                "which splits a character".to_owned()
            }
            _ => format!("and there is nothing to {verb}"),
        };
        format!("names bytes {range:?}, {fault}")
    }

    /// The start of the text that an edit replaces, if that is a macro's call: `caller` expands a body around it.
    fn call_text(&self, edit: EditId, caller: EditId) -> Option<String> {
        const SHOWN: usize = 60;
        let (edits, home) = (&self.buffer.pending, self.buffer.pending.home(edit));
        let expands = |part| match part {
            Part::Quote(body) => body != home && body.holds(home),
            Part::Open { extra } => matches!(edits.arena.extras[extra], Extra::Substitution(_)),
            _ => false,
        };
        let is_call = edits.placement(edit).is_none() && edits.parts_of(caller).any(expands);
        let text = self.buffer.text().get(home.indices()).filter(|_| is_call)?.trim();
        let shown = text[..text.floor_char_boundary(SHOWN)].lines().next()?;
        Some(if shown == text { text.to_owned() } else { format!("{shown}…") })
    }

    fn key_clash(&mut self, KeyClash { first, second, keyed }: KeyClash, what: &str) -> String {
        let edits = &self.buffer.pending;
        let key = (edits.record(second).op, edits.placements[keyed].key.clone().unwrap_or_default());
        let earlier = match first {
            Some(first) => self.show_owner(first),
            None => {
                let pass = self.buffer.woven.keys.writer_of(&key).unwrap_or_default();
                format!("{}, in an earlier phase,", self.name_pass(pass))
            }
        };
        format!("{earlier} and {} write different {what} for the key `{}`", self.show_owner(second), key.1)
    }

    /// A need has no place of its own to show, but the edit that needs it has.
    fn show_owner(&mut self, edit: EditId) -> String {
        match self.buffer.pending.owner_of(edit) {
            owner if owner == edit => self.show_home(edit),
            owner => format!("a need of {}", self.show_home(owner)),
        }
    }

    /// No single edit is to blame, so it shows the one that quotes the most.
    fn too_large(&mut self, excess: Excess) -> (Kind, String, &'static str) {
        const NESTED: &str =
            "look for nested ranges that are each quoted more than once, or raise the limit with `Limits`";
        let (edits, limits) = (&self.buffer.pending, self.buffer.limits);
        let (limit, help) = match excess {
            Excess::Text => (format!("{} bytes of text", limits.text_len), NESTED),
            Excess::Segments => (format!("{} segments", limits.segments), NESTED),
            Excess::Work => (format!("{} steps of expansion", limits.expansion), NESTED),
            Excess::Sites => (
                format!("{} sites in all phases together", limits.sites),
                "look for text that phase after phase quotes outside its place, or raise the limit with `Limits`",
            ),
        };
        let quoted = |edit| {
            edits.quotes_of(edit).map(|quote| u64::from(quote.end.saturating_sub(quote.start))).sum::<u64>()
        };
        let is_shown = |edit: &EditId| self.buffer.text().get(edits.home(*edit).indices()).is_some();
        let largest =
            edits.standing().map(|(edit, _)| edit).filter(is_shown).max_by_key(|&edit| quoted(edit));
        let suspect = largest.map(|edit| format!("; {} quotes the most", self.show_home(edit)));
        (
            Kind::TooLarge,
            format!("the edits would pass the limit of {limit}{}", suspect.unwrap_or_default()),
            help,
        )
    }
}
