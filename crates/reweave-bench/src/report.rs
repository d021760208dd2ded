//! The results, as tables and as JSON.

use std::time::Duration;

use serde_json::json;

pub(crate) struct Table {
    pub(crate) title: String,
    pub(crate) rows: Vec<Row>,
}

pub(crate) struct Row {
    pub(crate) name: &'static str,
    pub(crate) note: String,
    /// None if the contender was given up on.
    pub(crate) figures: Option<Figures>,
}

#[derive(Clone, Copy)]
pub(crate) struct Figures {
    pub(crate) best: Duration,
    pub(crate) peak_heap: usize,
}

impl Table {
    fn ours(&self) -> Option<Figures> {
        self.rows.first()?.figures
    }

    fn figures_of(&self, name: &str) -> Option<Figures> {
        self.rows.iter().find(|row| row.name.starts_with(name))?.figures
    }

    fn ratio(&self, figures: Figures) -> Option<f64> {
        Some(figures.best.div_duration_f64(self.ours()?.best))
    }
}

pub(crate) fn print(table: &Table) {
    println!("\n{:<38} {:>10} {:>9} {:>9}", table.title, "ms", "ratio", "peak MB");
    for Row { name, note, figures } in &table.rows {
        let Some(figures) = *figures else {
            println!("  {name:<36} given up after ten seconds");
            continue;
        };
        let (ms, ratio) = (figures.best.as_secs_f64() * 1e3, table.ratio(figures).unwrap_or(f64::NAN));
        println!("  {name:<36} {ms:>10.3} {ratio:>8.2}x {:>9.1}  {note}", figures.peak_heap as f64 / 1e6);
    }
}

/// What ten times the input costs us, and the plain splice, for each workload that ran at both sizes.
pub(crate) fn print_growth(tables: &[Table]) {
    let grown = tables.iter().filter_map(|small| {
        let name = small.title.strip_suffix(", 1 MB")?;
        let large = tables.iter().find(|large| large.title == format!("{name}, 10 MB"))?;
        let splices = small.figures_of("plain splice").zip(large.figures_of("plain splice"));
        Some((name, small.ours()?, large.ours()?, splices))
    });
    for (index, (name, small, large, splices)) in grown.enumerate() {
        if index == 0 {
            println!("\n{:<38} {:>10} {:>9}", "From 1 MB to 10 MB", "time", "memory");
        }
        let time = |small: Figures, large: Figures| large.best.div_duration_f64(small.best);
        let memory = large.peak_heap as f64 / small.peak_heap as f64;
        let floor =
            splices.map(|(small, large)| format!("the plain splice's time: {:.1}x", time(small, large)));
        println!("  {name:<36} {:>9.1}x {memory:>8.1}x  {}", time(small, large), floor.unwrap_or_default());
    }
}

/// rspack_sources cannot move text, so our W8 is set beside its W3, which is the same work without that.
pub(crate) fn print_real_against_plain(tables: &[Table]) {
    let size_of = |table: &Table| table.title.rsplit_once(", ").map(|(_, size)| size.to_owned());
    let pairs = tables.iter().filter(|table| table.title.starts_with("W8")).filter_map(|real| {
        let plain = tables.iter().find(|it| it.title.starts_with("W3") && size_of(it) == size_of(real))?;
        Some((size_of(real)?, real.ratio(plain.figures_of("rspack_sources")?)?))
    });
    for (index, (size, ratio)) in pairs.enumerate() {
        if index == 0 {
            println!("\n{:<38} {:>10}", "rspack_sources' W3 against our W8", "ratio");
        }
        println!("  {size:<36} {ratio:>9.2}x");
    }
}

pub(crate) fn to_json(tables: &[Table]) -> String {
    let row = |table: &Table, Row { name, note, figures }: &Row| {
        json!({
            "name": name,
            "note": note,
            "ms": figures.map(|figures| figures.best.as_secs_f64() * 1e3),
            "ratio": figures.and_then(|figures| table.ratio(figures)),
            "peak_heap": figures.map(|figures| figures.peak_heap),
        })
    };
    let table = |table: &Table| json!({ "workload": table.title, "contenders": Vec::from_iter(table.rows.iter().map(|each| row(table, each))) });
    format!("{:#}\n", serde_json::Value::from_iter(tables.iter().map(table)))
}
