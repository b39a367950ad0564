//! One self-contained page on a bugs folder. The template escapes all text.

use std::collections::BTreeMap;
use std::time::{Duration, SystemTime};

use askama::Template;

use super::campaign_state;
use super::finding::Finding;
use super::store::Store;
use super::tally::{Outcomes, Tally};
use crate::smtlib::text::{self, excerpt, printable};
use crate::solver::SolverCommand;
use crate::verdict::{Evidence, grounds};

const MAX_SHOWN_CHARS: usize = 20_000;

/// The chart's plotting area.
const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 140.0;

struct Card {
    finding: Finding,
    name: String,
    title: String,
    solver: String,
    grounds: &'static str,
    command: String,
    script: String,
    found: String,
}

struct Chart {
    /// An SVG path that steps up at each finding.
    path: String,
    count: usize,
    start: String,
    end: String,
}

#[derive(Template)]
#[template(path = "report.html")]
struct Page {
    /// A heading and its findings.
    sections: [(&'static str, Vec<Card>); 2],
    total: Outcomes,
    time: String,
    chart: Option<Chart>,
    tables: [(&'static str, BTreeMap<String, Outcomes>); 2],
}

fn date(seconds: u64) -> String {
    // The formatter stops at the year 9999.
    let time = SystemTime::UNIX_EPOCH + Duration::from_secs(seconds.min(200_000_000_000));
    humantime::format_rfc3339_seconds(time).to_string().replace('T', " ").replace('Z', " UTC")
}

fn card(store: &Store, finding: Finding) -> Card {
    let (file, command) = finding.best();
    let script =
        text::read_file(&store.folder(&finding.id).join(file)).unwrap_or_else(|error| format!("; {file}: {error}"));
    Card {
        name: printable(&finding.id),
        title: printable(&finding.signature.to_string()),
        solver: printable(&finding.signature.solver),
        grounds: grounds(finding.kind, &finding.basis),
        command: printable(&SolverCommand::quote(&[command, &[format!("{}/{file}", finding.id)]].concat())),
        script: printable(&if script.len() > MAX_SHOWN_CHARS { excerpt(&script, MAX_SHOWN_CHARS) } else { script }),
        found: date(finding.found_at),
        finding,
    }
}

fn chart(findings: &[Finding]) -> Option<Chart> {
    let mut times: Vec<u64> = findings.iter().map(|finding| finding.found_at).collect();
    times.sort_unstable();
    let (&first, &last) = (times.first()?, times.last()?);
    let step = |(earlier, &time): (usize, &u64)| {
        let x = (time - first) as f64 / (last - first).max(1) as f64 * (WIDTH - 20.0) + 10.0;
        format!(" H{x:.1} V{:.1}", HEIGHT - (earlier + 1) as f64 / times.len() as f64 * HEIGHT)
    };
    let steps: String = times.iter().enumerate().map(step).collect();
    Some(Chart {
        path: format!("M0 {HEIGHT}{steps} H{WIDTH}"),
        count: times.len(),
        start: date(first),
        end: date(last),
    })
}

pub fn page(store: &Store, findings: Vec<Finding>) -> askama::Result<String> {
    let mut sum = Tally::default();
    for (_, state) in campaign_state::all_in(store.root()) {
        sum.total.add(state.tally.total);
        sum.seconds += state.tally.seconds;
        for (into, from) in [(&mut sum.by_logic, state.tally.by_logic), (&mut sum.by_strategy, state.tally.by_strategy)]
        {
            from.into_iter().for_each(|(name, outcomes)| into.entry(name).or_default().add(outcomes));
        }
    }
    let chart = chart(&findings);
    let (unconfirmed, real) = findings
        .into_iter()
        .map(|finding| card(store, finding))
        .partition(|card| card.finding.evidence == Evidence::Unconfirmed);
    Page {
        sections: [("Proved and confirmed", real), ("Unconfirmed", unconfirmed)],
        total: sum.total,
        time: humantime::format_duration(Duration::from_secs(sum.seconds as u64)).to_string(),
        chart,
        tables: [("strategy", sum.by_strategy), ("logic", sum.by_logic)],
    }
    .render()
}
