//! One self-contained page on a bugs folder. The template escapes all text.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use askama::Template;

use super::card::{Card, date};
use crate::findings::campaign_state;
use crate::findings::family::Family;
use crate::findings::store::Store;
use crate::findings::tally::{Outcomes, Tally};
use crate::triage::Category;

/// The chart's plotting area.
const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 140.0;

struct Chart {
    title: &'static str,
    /// An SVG path that steps up at each point.
    path: String,
    count: u64,
    start: String,
    end: String,
}

#[derive(Template)]
#[template(path = "report.html")]
struct Page {
    cards: Vec<Card>,
    real: usize,
    unconfirmed: usize,
    ignored: usize,
    setbacks: usize,
    limitations: usize,
    /// Marks the page's own script as the only one that may run.
    nonce: String,
    total: Outcomes,
    time: String,
    charts: Vec<Chart>,
    tables: [(&'static str, BTreeMap<String, Outcomes>); 2],
}

/// Each point is a time and a count, and both rise. `label` names a time.
fn chart(title: &'static str, points: &[(f64, u64)], label: fn(f64) -> String) -> Option<Chart> {
    let (&(first, _), &(last, count)) = (points.first()?, points.last()?);
    let step = |&(time, so_far): &(f64, u64)| {
        let x = (time - first) / (last - first).max(1.0) * (WIDTH - 20.0) + 10.0;
        format!(" H{x:.1} V{:.1}", HEIGHT - so_far as f64 / count.max(1) as f64 * HEIGHT)
    };
    let path = format!("M0 {HEIGHT}{} H{WIDTH}", points.iter().map(step).collect::<String>());
    Some(Chart { title, path, count, start: label(first), end: label(last) })
}

/// A family counts from its earliest member.
fn chart_of_bugs(entries: &[Family]) -> Option<Chart> {
    let bugs = entries.iter().filter(|entry| entry.head.is_distinct_bug());
    let mut times: Vec<u64> = bugs.filter_map(|entry| entry.all().map(|it| it.found_at).min()).collect();
    times.sort_unstable();
    let points: Vec<_> = times.into_iter().map(|time| time as f64).zip(1..).collect();
    chart("Distinct bugs over time", &points, |time| date(time as u64))
}

fn span(seconds: f64) -> String {
    humantime::format_duration(Duration::from_secs(seconds as u64)).to_string()
}

/// The links are relative to `path`, where the page is to lie.
pub fn page(store: &Store, entries: &[Family], path: &Path) -> askama::Result<String> {
    let mut sum = Tally::default();
    for (_, state) in campaign_state::all_in(store.root()) {
        sum.total.add(state.tally.total);
        sum.seconds += state.tally.seconds;
        if state.tally.edges() > sum.edges() {
            sum.edge_history = state.tally.edge_history;
        }
        for (into, from) in [(&mut sum.by_logic, state.tally.by_logic), (&mut sum.by_strategy, state.tally.by_strategy)]
        {
            from.into_iter().for_each(|(name, outcomes)| into.entry(name).or_default().add(outcomes));
        }
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let ends = store.root().canonicalize().ok().zip(folder.canonicalize().ok());
    let way = ends.and_then(|(root, folder)| pathdiff::diff_paths(root, folder)).unwrap_or_default();
    let heeded = || entries.iter().filter(|it| !it.head.is_ignored);
    let count = |category| heeded().filter(|it| it.head.signature.category() == category).count();
    Page {
        cards: entries.iter().map(|entry| Card::of_family(store, entry, &way)).collect(),
        real: count(Category::Bug),
        unconfirmed: count(Category::Unconfirmed),
        setbacks: count(Category::Setback),
        limitations: count(Category::Limitation),
        ignored: entries.len() - heeded().count(),
        nonce: format!("{:032x}", rand::random::<u128>()),
        total: sum.total,
        time: span(sum.seconds),
        charts: chart_of_bugs(entries).into_iter().chain(chart("Edges over time", &sum.edge_history, span)).collect(),
        tables: [("strategy", sum.by_strategy), ("logic", sum.by_logic)],
    }
    .render()
}
