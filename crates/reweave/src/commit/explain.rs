//! Says what went wrong in the author's terms, and how to mend it.

use crate::edits::Site;
use crate::span::{NONE, Span};
use crate::{Diagnostic, EditError, EditErrorKind as Kind, EditId, Label, Operation, TrackedBuffer};

/// Why a commit is refused, by the numbers of the edits involved.
#[derive(Clone, Copy)]
pub(crate) enum Fault {
    BadRange {
        edit: u32,
        range: Span,
    },
    BadMark {
        pass: u32,
        range: Span,
    },
    ForeignNode {
        edit: u32,
    },
    Overlap {
        first: u32,
        first_range: Span,
        second: u32,
        second_range: Span,
    },
    Conflict {
        first: u32,
        second: u32,
    },
    /// `first` is `NONE` if an earlier phase wrote the key.
    KeyConflict {
        first: u32,
        second: u32,
    },
    LostEdit {
        edit: u32,
        around: u32,
    },
    LostDestination {
        edit: u32,
        around: Option<u32>,
    },
    StaleQuote {
        edit: u32,
        quote: Span,
        core: u32,
    },
    Cycle {
        edit: u32,
        through: Option<u32>,
    },
    TextTooLong,
    TooManySegments,
    TooMuchWork,
}

/// All the faults that one step of a commit has found. There is at least one.
pub(crate) struct Faults(Vec<Fault>);

impl Faults {
    pub(crate) fn check(faults: Vec<Fault>) -> Result<(), Self> {
        if faults.is_empty() { Ok(()) } else { Err(Self(faults)) }
    }

    pub(crate) fn first(&self) -> Fault {
        self.0[0]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Fault> {
        self.0.iter()
    }

    /// Repeats each fault for the edits that an equal one stands for, given as pairs with that one first.
    pub(super) fn with_twins(mut self, twins: &[(u32, u32)]) -> Self {
        let mut by_edit = rustc_hash::FxHashMap::default();
        for fault in &self.0 {
            if let Some((one, other)) = fault.edits() {
                by_edit.entry(one.max(other.unwrap_or(one))).or_insert(*fault);
            }
        }
        for &(first, twin) in twins {
            if let Some(mut fault) = by_edit.get(&first).copied() {
                fault
                    .edits_mut()
                    .into_iter()
                    .flatten()
                    .filter(|edit| **edit == first)
                    .for_each(|edit| *edit = twin);
                self.0.push(fault);
            }
        }
        self
    }
}

impl From<Fault> for Faults {
    fn from(fault: Fault) -> Self {
        Self(vec![fault])
    }
}

impl From<Faults> for Fault {
    fn from(faults: Faults) -> Self {
        faults.first()
    }
}

impl Fault {
    /// The one or two edits that are involved, if any is to blame.
    pub(crate) fn edits(mut self) -> Option<(u32, Option<u32>)> {
        let [one, other] = self.edits_mut();
        Some((*one?, other.copied()))
    }

    fn edits_mut(&mut self) -> [Option<&mut u32>; 2] {
        match self {
            Self::BadRange { edit, .. } | Self::ForeignNode { edit } => [Some(edit), None],
            Self::KeyConflict { first: NONE, second } => [Some(second), None],
            Self::Overlap { first, second, .. }
            | Self::Conflict { first, second }
            | Self::KeyConflict { first, second }
            | Self::LostEdit { edit: first, around: second }
            | Self::StaleQuote { edit: first, core: second, .. } => [Some(first), Some(second)],
            Self::LostDestination { edit, around: other } | Self::Cycle { edit, through: other } => {
                [Some(edit), other.as_mut()]
            }
            Self::BadMark { .. } | Self::TextTooLong | Self::TooManySegments | Self::TooMuchWork => {
                [None, None]
            }
        }
    }

    #[cold]
    pub(crate) fn explain(self, buffer: &TrackedBuffer) -> EditError {
        let (mut report, limits) =
            (Report { buffer, edits: Vec::new(), passes: Vec::new(), labels: Vec::new() }, buffer.limits);
        let (kind, message, help) = match self {
            Self::BadRange { edit, range } => {
                let who = report.name(edit);
                (Kind::BadRange, format!("{who} {}", report.bad_range(range)), BAD_RANGE_HELP)
            }
            Self::BadMark { pass, range } => {
                let who = report.name_pass(&buffer.pending.passes[pass as usize]);
                (Kind::BadRange, format!("a mark of {who} {}", report.bad_range(range)), BAD_RANGE_HELP)
            }
            Self::ForeignNode { edit } => (
                Kind::BadRange,
                format!("{} was made on a node of another text", report.name(edit)),
                "parse the text again after each commit, and take nodes from that tree",
            ),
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
            Self::KeyConflict { first, second } => (
                Kind::KeyConflict,
                report.key_conflict(first, second),
                "give different texts different keys, or give every user of the key the same template",
            ),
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
                (
                    Kind::Cycle,
                    format!("{what} ends up quoting itself{}", other.unwrap_or_default()),
                    "do not move or quote a range into itself",
                )
            }
            Self::TextTooLong => report.too_large(format_args!("{} bytes of text", limits.text_len)),
            Self::TooManySegments => report.too_large(format_args!("{} segments", limits.segments)),
            Self::TooMuchWork => report.too_large(format_args!("{} steps of expansion", limits.expansion)),
        };
        let diagnostic = Diagnostic::error(format!("{kind}: {message}")).with_help(help);
        let diagnostic = report.labels.into_iter().fold(diagnostic, Diagnostic::with_label);
        EditError::new(kind, report.edits, report.passes, diagnostic)
    }
}

const BAD_RANGE_HELP: &str =
    "take ranges from the text that this phase was given, in UTF-8 bytes, the end exclusive";

struct Report<'a> {
    buffer: &'a TrackedBuffer,
    edits: Vec<EditId>,
    passes: Vec<String>,
    labels: Vec<Label>,
}

impl Report<'_> {
    fn name_pass(&mut self, pass: &str) -> String {
        if !self.passes.iter().any(|known| known == pass) {
            self.passes.push(pass.to_owned());
        }
        format!("pass `{pass}`")
    }

    fn name(&mut self, edit: u32) -> String {
        let edits = &self.buffer.pending;
        self.edits.push(EditId(edits.issued_as(edit)));
        let what = if edits.is_need(edit) { "need".to_owned() } else { edits.record(edit).op.to_string() };
        format!("the {what} by {}", self.name_pass(edits.pass_of(edit)))
    }

    fn show_home(&mut self, edit: u32) -> String {
        self.show(edit, self.buffer.pending.home(edit))
    }

    /// Names an edit with one of its ranges, and points at that in the author's source.
    fn show(&mut self, edit: u32, range: Span) -> String {
        let edits = &self.buffer.pending;
        let is_place = |site| matches!(site, Site::Side { range: side, .. } if side == range);
        let role = match edits.record(edit) {
            _ if range == edits.home(edit) => "",
            record if record.op == Operation::Delete => "",
            _ if edits.placement(edit).is_some_and(|placement| is_place(placement.site)) => "the place of ",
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

    fn bad_range(&mut self, range: Span) -> String {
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
            _ => "and there is nothing to hoist".to_owned(),
        };
        format!("names bytes {range:?}, {fault}")
    }

    fn key_conflict(&mut self, first: u32, second: u32) -> String {
        let edits = &self.buffer.pending;
        let key = edits.placement(second).and_then(|placement| placement.key.clone()).unwrap_or_default();
        let earlier = match self.buffer.woven.keys.get(&(edits.record(second).op, key.clone())) {
            Some(written) if first == NONE => {
                format!("{}, in an earlier phase,", self.name_pass(&written.pass))
            }
            _ => self.show_owner(first),
        };
        format!("{earlier} and {} write different texts for the key `{key}`", self.show_owner(second))
    }

    /// A need has no place of its own to show, but the edit that needs it has.
    fn show_owner(&mut self, edit: u32) -> String {
        match self
            .buffer
            .pending
            .placement(edit)
            .map(|placement| placement.owner)
            .filter(|&owner| owner != edit)
        {
            Some(owner) => format!("a need of {}", self.show_home(owner)),
            None => self.show_home(edit),
        }
    }

    /// No single edit is to blame, so it shows the one that quotes the most.
    fn too_large(&mut self, limit: std::fmt::Arguments<'_>) -> (Kind, String, &'static str) {
        let edits = &self.buffer.pending;
        let quoted = |edit| {
            edits.quotes_of(edit).map(|quote| u64::from(quote.end.saturating_sub(quote.start))).sum::<u64>()
        };
        let is_shown = |edit: &u32| self.buffer.text().get(edits.home(*edit).indices()).is_some();
        let largest =
            edits.standing().map(|(edit, _)| edit).filter(is_shown).max_by_key(|&edit| quoted(edit));
        let suspect = largest.map(|edit| format!("; {} quotes the most", self.show_home(edit)));
        (
            Kind::TooLarge,
            format!("the edits would pass the limit of {limit}{}", suspect.unwrap_or_default()),
            "look for nested ranges that are each quoted more than once, or raise the limit with `Limits`",
        )
    }
}
