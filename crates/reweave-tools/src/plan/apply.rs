//! Issues a plan's edits, checking each field against the text of its phase.

use anyhow::{Result, anyhow};
use reweave::{
    ColumnUnit, EditErrorKind, EditId, Edits, Need, Place, Source, Template, TextRange, TextSize,
    TrackedBuffer, literal, quote,
};
use serde_json::value::RawValue;

use super::Plan;
use super::schema::{self, Op, Part, PartFields};
use crate::diagnostics;

impl Plan<'_> {
    /// Runs every phase. `columns` is for the positions in an error.
    pub(crate) fn apply(&self, buffer: &mut TrackedBuffer, columns: ColumnUnit) -> Result<()> {
        for number in 0..self.phases.len() {
            let contiguous = |buffer: &TrackedBuffer| Text::Contiguous {
                source: buffer.output().clone(),
                unit: self.unit,
            };
            let text = if self.unit == ColumnUnit::Utf8 { Text::Unseen } else { contiguous(buffer) };
            let ids = self.issue(number, &text, buffer)?;
            let Err(error) = buffer.commit() else { continue };
            if error.kind() == EditErrorKind::BadRange {
                // A second look, with the text, can name the field.
                self.issue(number, &contiguous(buffer), buffer)?;
            }
            let indices = error.edits().iter().filter_map(|edit| ids.iter().position(|id| id == edit));
            let edits = indices.take(4).map(|index| {
                format!(", edits[{index}] at {}", self.file.place(self.phases[number].edits[index].get(), 0))
            });
            let note = format!("in {}{}", self.phase_name(number), edits.collect::<String>());
            return Err(diagnostics::failure(&[error.diagnostic().clone().with_note(note)], columns));
        }
        Ok(())
    }

    fn issue(&self, number: usize, text: &Text, buffer: &mut TrackedBuffer) -> Result<Vec<EditId>> {
        let phase = self.phase_name(number);
        let issue_one = |(index, json): (usize, &&RawValue)| {
            let what = format_args!("{phase}, edits[{index}]");
            let edit: schema::Edit = self.file.parse(json, what)?;
            text.issue(&edit, buffer.edit(edit.pass.as_deref().unwrap_or("splice"))).map_err(
                |Fault { field, cause }| {
                    anyhow!("{}: {what}, field `{field}`: {cause}", self.file.place(json.get(), 0))
                },
            )
        };
        self.phases[number].edits.iter().enumerate().map(issue_one).collect()
    }

    fn phase_name(&self, number: usize) -> String {
        match &self.phases[number].name {
            Some(name) => format!("phases[{number}] (`{name}`)"),
            None => format!("phases[{number}]"),
        }
    }
}

/// The text that a phase was given.
enum Text {
    /// Offsets are bytes, and the commit checks them. A phase then costs by its edits, not by its text.
    Unseen,
    Contiguous {
        source: Source,
        unit: ColumnUnit,
    },
}

impl Text {
    fn issue(&self, edit: &schema::Edit, edits: &mut Edits) -> Checked<EditId> {
        refuse_unused_fields(edit)?;
        let range = || required(edit.range).and_then(|range| self.range(range)).within("range");
        let place = |place: &Option<_>, field| {
            required(place.as_ref()).and_then(|place| self.place(place)).within(field)
        };
        let with = self.template(&edit.with).within("with")?;
        let mut issued = match edit.op {
            Op::Replace => edits.replace(range()?, with),
            Op::Overwrite => edits.overwrite(range()?, with),
            Op::Delete => edits.delete(range()?),
            Op::Hoist => {
                let with = if edit.with.is_some() { with } else { quote(range()?) };
                edits.hoist_with(
                    range()?,
                    place(&edit.to, "to")?,
                    with,
                    self.template(&edit.leave).within("leave")?,
                )
            }
            Op::Insert => edits.insert(place(&edit.at, "at")?, with),
            Op::Prepend => match edit.at {
                None => edits.prepend(with),
                Some(schema::Place::Offset(at)) => edits.prepend_at(self.offset(at).within("at")?, with),
                Some(_) => {
                    return fault("a prepend goes at a bare offset; use `insert` for the side of a range")
                        .within("at");
                }
            },
            Op::Append => edits.append(with),
        };
        if let Some(depth) = edit.depth {
            issued = issued.depth(depth);
        }
        if let Some(key) = &edit.key {
            issued = issued.key(key.as_str());
        }
        for (index, need) in edit.needs.iter().flatten().enumerate() {
            issued = issued.needs(&self.need(need).within(format_args!("needs[{index}]"))?);
        }
        Ok(issued.id())
    }

    fn need(&self, need: &schema::Need) -> Checked<Need> {
        let with = self.template(&need.with).within("with")?;
        let made = match &need.key {
            Some(key) => Need::new(key.as_str(), with),
            None => Need::unkeyed(with),
        };
        match need.at {
            Some(at) => Ok(made.at(self.offset(at).within("at")?)),
            None => Ok(made),
        }
    }

    fn template(&self, parts: &Option<schema::Template>) -> Checked<Template> {
        let mut template = Template::new();
        for (index, part) in parts.iter().flat_map(|parts| &parts.0).enumerate() {
            match part {
                Part::Text(text) => _ = template.push(text.as_str()),
                Part::Fields(fields) => {
                    self.push_part(fields, &mut template).within(format_args!("[{index}]"))?
                }
            }
        }
        Ok(template)
    }

    fn push_part(&self, part: &PartFields, template: &mut Template) -> Checked<()> {
        match part {
            PartFields { text: Some(text), anchor, name, quote: None, indent: None, dedent: None } => {
                let anchor = anchor.map(|anchor| self.range(anchor).within("for")).transpose()?;
                let text = match anchor {
                    Some(anchor) => literal(text).standing_for(anchor),
                    None => literal(text).synthetic(),
                };
                template.push(name.iter().fold(text, |text, name| text.named(name.as_str())));
            }
            PartFields { quote: Some(range), indent, dedent, text: None, anchor: None, name: None } => {
                let quoted = quote(self.range(*range).within("quote")?);
                let quoted = dedent.iter().fold(quoted, |quoted, dedent| quoted.dedented(dedent.as_str()));
                template.push(indent.iter().fold(quoted, |quoted, indent| quoted.indented(indent.as_str())));
            }
            _ => {
                return fault(
                    "a part has either `text` (with `for`, `name`) or `quote` (with `indent`, `dedent`)",
                );
            }
        }
        Ok(())
    }

    fn place(&self, place: &schema::Place) -> Checked<Place> {
        let side = match place {
            schema::Place::Offset(offset) => return self.offset(*offset).map(Place::from),
            schema::Place::Side(side) => side,
        };
        let place = match (side.before, side.after) {
            (Some(range), None) => Place::before(self.range(range).within("before")?),
            (None, Some(range)) => Place::after(self.range(range).within("after")?),
            _ => return fault("a place has either `before` or `after`"),
        };
        Ok(place.with_depth(side.depth.unwrap_or(0)))
    }

    fn range(&self, schema::Range(start, end): schema::Range) -> Checked<TextRange> {
        if start.0 > end.0 {
            return fault(format!("the range [{}, {}] ends before it starts", start.0, end.0));
        }
        Ok(TextRange::new(self.offset(start)?, self.offset(end)?))
    }

    fn offset(&self, schema::Offset(offset): schema::Offset) -> Checked<TextSize> {
        let units = u32::try_from(offset).unwrap_or(u32::MAX);
        let Self::Contiguous { source, unit } = self else { return Ok(units.into()) };
        let lines = source.line_index().expect("a buffer has its text");
        if let Some(found) = lines.from_units(units, *unit) {
            return Ok(found);
        }
        let (name, hint) = match unit {
            ColumnUnit::Utf8 => ("bytes", "; if offsets count something else, set `units`"),
            ColumnUnit::Utf16 => ("UTF-16 units", ""),
            _ => ("characters", ""),
        };
        match lines.to_units(source.len(), *unit) {
            length if units > length => {
                fault(format!("{offset} is past the end of this phase's text, which has {length} {name}"))
            }
            _ => fault(format!("{offset} is inside a character, counting {name}{hint}")),
        }
    }
}

/// A field that the operation would ignore most likely means that another operation was meant.
fn refuse_unused_fields(edit: &schema::Edit) -> Checked<()> {
    let used: &[&str] = match edit.op {
        Op::Replace | Op::Overwrite => &["range", "with"],
        Op::Delete => &["range"],
        Op::Hoist => &["range", "to", "with", "leave"],
        Op::Insert | Op::Prepend => &["at", "with"],
        Op::Append => &["with"],
    };
    let writes =
        |template: &Option<schema::Template>| template.as_ref().is_some_and(|parts| !parts.0.is_empty());
    let given = [
        ("range", edit.range.is_some()),
        ("with", writes(&edit.with)),
        ("at", edit.at.is_some()),
        ("to", edit.to.is_some()),
        ("leave", writes(&edit.leave)),
    ];
    match given.into_iter().find(|(field, is_given)| *is_given && !used.contains(field)) {
        Some((field, _)) => fault(format!("this operation takes only `{}`", used.join("`, `"))).within(field),
        None => Ok(()),
    }
}

/// What is wrong with a field. The path to it grows as the fault is passed up.
struct Fault {
    field: String,
    cause: String,
}

type Checked<T> = Result<T, Fault>;

fn fault<T>(cause: impl Into<String>) -> Checked<T> {
    Err(Fault { field: String::new(), cause: cause.into() })
}

fn required<T>(field: Option<T>) -> Checked<T> {
    field.map_or_else(|| fault("it is missing, and this operation needs it"), Ok)
}

trait Within {
    fn within(self, outer: impl std::fmt::Display) -> Self;
}

impl<T> Within for Checked<T> {
    fn within(self, outer: impl std::fmt::Display) -> Self {
        self.map_err(|Fault { field, cause }| {
            let dot = if field.is_empty() || field.starts_with('[') { "" } else { "." };
            Fault { field: format!("{outer}{dot}{field}"), cause }
        })
    }
}
