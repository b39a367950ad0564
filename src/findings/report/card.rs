//! What the page says of one finding, as plain text.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::time::{Duration, SystemTime};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};

use super::wording;
use crate::findings::family::Family;
use crate::findings::finding::{Finding, Reduction};
use crate::findings::store::{MEMBERS, REPORT, Store};
use crate::smtlib::text::{self, excerpt, printable};
use crate::solver::SolverCommand;
use crate::triage::Category;

const MAX_SHOWN_CHARS: usize = 20_000;

/// What is escaped in a link's path.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

pub struct Card {
    pub finding: Finding,
    pub name: String,
    pub title: String,
    /// The options and tactics that it needs, in short.
    pub needs: String,
    pub solver: String,
    pub grounds: String,
    pub command: String,
    pub script: String,
    pub output: String,
    pub expected: &'static str,
    /// A caption and a text, for each piece of evidence.
    pub exhibits: Vec<(String, String)>,
    pub notes: Vec<String>,
    pub releases: String,
    pub history: String,
    pub origin: String,
    pub found: String,
    /// The name and the address of each of its files.
    pub links: Vec<(String, String)>,
    pub members: Vec<Card>,
}

pub fn date(seconds: u64) -> String {
    // The formatter stops at the year 9999.
    let time = SystemTime::UNIX_EPOCH + Duration::from_secs(seconds.min(200_000_000_000));
    humantime::format_rfc3339_seconds(time).to_string().replace('T', " ").replace('Z', " UTC")
}

fn shown(text: &str) -> String {
    printable(&if text.len() > MAX_SHOWN_CHARS { excerpt(text, MAX_SHOWN_CHARS) } else { text.trim_end().into() })
}

/// An older record lacks the output, but its report has it after the command.
fn output_in_report(folder: &Path) -> Option<String> {
    let report = text::read_file(&folder.join(REPORT)).ok()?;
    let block = report.lines().skip_while(|line| !line.ends_with("```console")).skip(2);
    Some(block.take_while(|line| !line.starts_with("```")).collect::<Vec<_>>().join("\n"))
}

fn exhibits(finding: &Finding) -> Vec<(String, String)> {
    let (exhibit, frames) = (finding.exhibit.clone().unwrap_or_default(), &finding.signature.frames);
    let contrast = exhibit.contrast.as_ref().map(|run| {
        let text = format!("{}\n$ {}\n{}", run.script.trim_end(), SolverCommand::quote(&run.command), run.output);
        (wording::contrast(finding, run), text)
    });
    let all = [
        (!frames.is_empty()).then(|| ("The top of its stack", frames.join("\n"))),
        wording::unprinted_model(finding).map(|model| (wording::model_owner(finding), model.to_owned())),
        exhibit.broken.map(|broken| ("The assertion that it breaks", broken)),
        contrast,
    ];
    all.into_iter().flatten().map(|(caption, text)| (caption.into(), shown(&text))).collect()
}

fn origin(finding: &Finding) -> String {
    let source = if finding.seeds.is_empty() { "fresh formulas".into() } else { finding.seeds.join(" and ") };
    let pose = finding.origin.recipe.as_ref().map(|recipe| format!(", pose {}", recipe.pose)).unwrap_or_default();
    printable(&format!("{} on {source}{pose}, random seed {}", finding.strategy, finding.random_seed))
}

impl Card {
    /// `way` leads from the page's folder to the bugs folder.
    pub fn of_family(store: &Store, family: &Family, way: &Path) -> Card {
        let mut card = Card::new(store, &Finding { hits: family.hits(), ..family.head.clone() }, way);
        card.members = family.members.iter().map(|member| Card::new(store, member, way)).collect();
        let waiting = Some(family.unreduced.len()).filter(|&count| count > 0);
        card.notes.extend(waiting.map(|count| format!("Of its hits, {count} only look like it and are not reduced.")));
        card
    }

    fn new(store: &Store, finding: &Finding, way: &Path) -> Card {
        let ((file, command), folder) = (finding.best(), store.folder(&finding.id));
        let script = text::read_file(&folder.join(file)).unwrap_or_else(|error| format!("; {file}: {error}"));
        let mut files = store.names(&finding.id);
        files.retain(|name| !name.starts_with('.') && name != MEMBERS);
        files.sort_by_cached_key(|name| (name != REPORT, name != file, name.clone()));
        // The leading dot keeps a folder's name from being read as a scheme or a host.
        let link = |name: &String| {
            let path = way.join(&finding.id).join(name);
            (printable(name), format!("./{}", percent_encode(path.as_os_str().as_bytes(), ESCAPED)))
        };

        let state = match finding.reduction {
            Reduction::Done => finding.is_unfinished.then_some("Its reduction ran out of time."),
            Reduction::Waiting | Reduction::None => Some("It is not reduced."),
        };
        let notes = wording::needs(finding, str::to_owned).into_iter().chain(wording::intermittence(finding));
        let notes = wording::times(finding).into_iter().chain(notes);
        let has_releases = !finding.releases.0.is_empty();
        Card {
            name: printable(finding.name()),
            title: printable(&finding.signature.to_string()),
            needs: printable(&finding.signature.needs_in_short()),
            solver: printable(&finding.signature.solver),
            grounds: wording::grounds(finding),
            command: printable(&SolverCommand::quote(&[command, &[format!("{}/{file}", finding.id)]].concat())),
            script: shown(&script),
            output: shown(&wording::output(finding).or_else(|| output_in_report(&folder)).unwrap_or_default()),
            expected: wording::expected(finding),
            exhibits: exhibits(finding),
            notes: notes.chain(state.map(str::to_owned)).map(|note| printable(&note)).collect(),
            releases: printable(&finding.releases.in_short().unwrap_or_default()),
            history: if has_releases { printable(&finding.releases.to_string()) } else { "not tried on others".into() },
            origin: origin(finding),
            found: date(finding.found_at),
            links: files.iter().map(link).collect(),
            members: Vec::new(),
            finding: finding.clone(),
        }
    }

    pub fn standing(&self) -> String {
        match self.finding.signature.category() {
            _ if self.finding.is_ignored => "ignored".into(),
            Category::Setback => "setback".into(),
            Category::Limitation => "limitation".into(),
            Category::Bug | Category::Unconfirmed => self.finding.evidence.to_string(),
        }
    }
}
