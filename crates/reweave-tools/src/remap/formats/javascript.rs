//! What the stack frames of all JavaScript engines share. Columns count UTF-16 units from 1.

use std::io::Result;

use crate::columns::Columns;
use crate::remap::functions::{definition_around, is_word};
use crate::remap::generated::Frame;
use crate::remap::{Filter, Line, Maps, Span, mentions};

/// A frame as it was printed.
pub(super) struct Printed<'a> {
    /// What comes before the function, such as a log's prefix and `at `.
    pub(super) head: &'a str,
    /// What is said of the call, such as `new `.
    pub(super) manner: &'a str,
    pub(super) name: &'a str,
    pub(super) path: &'a str,
    pub(super) span: Span,
    /// What comes after it, which may be more frames.
    pub(super) tail: &'a str,
}

pub(super) struct Engine {
    /// The first frame in a text.
    pub(super) parse: for<'a> fn(&'a str, &Maps<'_>) -> Option<Printed<'a>>,
    /// A frame with this function, which may be empty, and this place.
    pub(super) spell: fn(&str, &str) -> String,
}

impl Engine {
    pub(super) fn remap(&self, filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
        let Some(printed) = (self.parse)(&line.text, filter.maps) else { return Ok(false) };
        if mentions::find(printed.tail).next().is_some() || printed.head.ends_with("eval at ") {
            let text = self.in_one_line(&line.text, filter.maps);
            return filter.replace(line, Some(text).filter(|text| *text != line.text)).map(|()| true);
        }
        let mut frames = frames_of(&printed, filter.maps);
        if let [frame] = &mut frames[..]
            && frame.function.is_none()
        {
            frame.function = self.name_from_caller(filter, &printed, frame)?;
        }
        let mut written: Vec<_> = frames.iter().map(|frame| self.spelled(frame, &printed)).collect();
        let mut tail = printed.tail.to_owned();
        // The author did not write the call of a hidden function: its code is part of the caller's frame.
        while frames.last().is_some_and(|frame| frame.is_hidden)
            && let Some(next) = filter.peek(0)?.map(str::to_owned)
            && let Some(caller) = (self.parse)(&next, filter.maps)
        {
            frames = frames_of(&caller, filter.maps);
            let Some(outer) = frames.get(1..) else { break };
            written.extend(outer.iter().map(|frame| self.spelled(frame, &caller)));
            caller.tail.clone_into(&mut tail);
            filter.skip(1);
        }
        filter.replace(line, (!written.is_empty()).then(|| written.join("\n") + &tail)).map(|()| true)
    }

    /// Moves frames that share a line, as in `eval` or in a log that joins lines. There is no room for more.
    fn in_one_line(&self, mut text: &str, maps: &mut Maps<'_>) -> String {
        let mut written = String::new();
        while let Some(printed) = (self.parse)(text, maps) {
            match frames_of(&printed, maps).first() {
                Some(frame) => written += &self.spelled(frame, &printed),
                None => written += &text[..text.len() - printed.tail.len()],
            }
            text = printed.tail;
        }
        written + mentions::remap(text, maps, Some(Columns::UTF16)).as_deref().unwrap_or(text)
    }

    /// Without the generated text, a function goes by the name that its caller used, as in Node. A callback
    /// is called by another name than its own, which shows if the source is at hand; the source then names it.
    fn name_from_caller(
        &self,
        filter: &mut Filter<'_, '_>,
        printed: &Printed<'_>,
        frame: &Frame,
    ) -> Result<Option<String>> {
        let receiver = printed.name.trim_end_matches(is_word);
        let own = &printed.name[receiver.len()..];
        let file = filter.maps.file_if_mapped(printed.path).filter(|_| !own.is_empty());
        let Some(file) = file.filter(|file| file.output().text().is_none() && file.has_names()) else {
            return Ok(None);
        };
        let next = filter.peek(0)?.unwrap_or_default().to_owned();
        let name = (self.parse)(&next, filter.maps)
            .and_then(|caller| filter.maps.file_if_mapped(caller.path)?.name_at(caller.span.start()?));
        let is_defined = |name: &String| {
            let place = frame.place.source.text().zip(frame.place.range);
            place.is_none_or(|(text, range)| definition_around(text, range.start().into(), name).is_some())
        };
        let is_plain = printed.manner.is_empty() && !own.starts_with('#');
        let in_source = || file.name_in_source(own, &frame.place).filter(|_| is_plain);
        Ok(name.filter(is_defined).or_else(in_source).map(|name| format!("{receiver}{name}")))
    }

    fn spelled(&self, frame: &Frame, printed: &Printed<'_>) -> String {
        let place = format!("{}:{}", frame.place.shown_path(printed.path), frame.place.span);
        let (manner, printed_name) = if frame.is_inlined { ("", "") } else { (printed.manner, printed.name) };
        let name = match &frame.function {
            // V8's name has the receiver's type in front, as in `Cart.total`.
            Some(name) if printed_name.rsplit('.').next() != Some(name) => name,
            _ => printed_name,
        };
        format!("{}{manner}{}", printed.head, (self.spell)(name, &place))
    }
}

fn frames_of(printed: &Printed<'_>, maps: &mut Maps<'_>) -> Vec<Frame> {
    let Some(file) = maps.file(printed.path) else { return Vec::new() };
    let mut frames = maps.frames(&file, printed.span, Columns::UTF16);
    if let [frame] = &mut frames[..]
        && frame.function.is_none()
    {
        frame.function = file.function_name(printed.name, printed.span);
    }
    frames
}
