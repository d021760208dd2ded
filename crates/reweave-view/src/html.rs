//! Puts the markup, the style, the data and the script into one file.

use crate::data::Data;

/// Each module comes after those that it imports.
const MODULES: [&str; 17] = [
    include_str!("../page/dom.js"),
    include_str!("../page/text.js"),
    include_str!("../page/layer.js"),
    include_str!("../page/counterparts.js"),
    include_str!("../page/deletions.js"),
    include_str!("../page/history.js"),
    include_str!("../page/pane.js"),
    include_str!("../page/ribbons.js"),
    include_str!("../page/details.js"),
    include_str!("../page/looks.js"),
    include_str!("../page/address.js"),
    include_str!("../page/viewer.js"),
    include_str!("../page/stops.js"),
    include_str!("../page/theme.js"),
    include_str!("../page/search.js"),
    include_str!("../page/keys.js"),
    include_str!("../page/main.js"),
];

/// There is one `Data` for each output.
pub(crate) fn page(data: &[Data<'_>]) -> String {
    // Without a `<`, no text can end the element that holds it or open a comment there.
    let json = serde_json::to_string(data).expect("the data is strings and numbers").replace('<', "\\u003c");
    let (style, script) = (include_str!("../page/page.css"), script());
    let markup =
        include_str!("../page/page.html").replacen("<!-- style -->", &format!("<style>\n{style}</style>"), 1);
    let scripts = format!(
        "<script id=\"data\" type=\"application/json\">{json}</script>\n<script type=\"module\">\n{script}</script>"
    );
    markup.replacen("<!-- scripts -->", &scripts, 1)
}

/// The modules as one: their top-level names are distinct, and each import is on one line.
fn script() -> String {
    let lines = MODULES.iter().flat_map(|module| module.lines()).filter(|line| !line.starts_with("import "));
    lines.flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"]).collect()
}

#[cfg(test)]
mod tests {
    use reweave::{Source, TrackedBuffer};

    use crate::Page;

    #[test]
    fn no_text_or_name_becomes_markup() {
        let hostile = "</script><!-- <img src=x> <!-- scripts --> <!-- style -->";
        let mut buffer = TrackedBuffer::new(Source::new(hostile, hostile));
        buffer.edit(hostile).append(hostile);
        buffer.commit().unwrap();
        let [plain, page] = [
            Page::new(TrackedBuffer::new(Source::new("a", "b")).map()),
            Page::new(buffer.map()).output_name(hostile),
        ]
        .map(|page| page.to_html());
        assert_eq!(page.matches('<').count(), plain.matches('<').count());
        assert!(page.contains("\\u003c/script>"));
    }
}
