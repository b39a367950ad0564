//! Finds out what a solver understands, with scripts whose answers are known.
//!
//! Only a refusal counts as a lack. A wrong answer may be the very bug that is sought.

use std::io::{self, Read};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::cancel::Cancel;
use super::command::SolverCommand;
use super::driver::{Solver, Workspace, with_model_request};
use super::process::Limits;
use super::reply::{Answer, Outcome, Reply};
use super::session::Session;
use crate::eval::{self, Judgement};
use crate::smtlib::logic::Features;
use crate::smtlib::{Analysis, Dialect, Op, Script, reader};

/// After this long, the theories and operators that are still untried count as understood.
const PATIENCE: Duration = Duration::from_secs(5);

const SAT: &str = "(set-logic QF_UF)(declare-fun p () Bool)(assert (not p))(check-sat)";
const UNSAT: &str = "(set-logic QF_UF)(declare-fun p () Bool)(assert (and p (not p)))(check-sat)";

const THEORIES: [(Features, &str, &str); 11] = [
    (Features::STRINGS, "ALL", "(declare-fun s () String)(assert (= s \"a\"))"),
    (Features::SEQUENCES, "ALL", "(declare-fun q () (Seq Int))(assert (= q (seq.unit 1)))"),
    (Features::FLOATS, "QF_FP", "(declare-fun f () Float32)(assert (fp.isNaN f))"),
    (Features::DATATYPES, "ALL", "(declare-datatypes ((T 0)) (((a) (b))))(declare-fun t () T)(assert (= t a))"),
    (Features::QUANTIFIERS, "BV", "(assert (forall ((k Bool)) (or k (not k))))"),
    (Features::ARRAYS, "QF_ABV", "(declare-fun m () (Array (_ BitVec 1) (_ BitVec 1)))(assert (= m m))"),
    (Features::UNINTERPRETED, "QF_UF", "(declare-fun g (Bool) Bool)(assert (g true))"),
    (Features::BIT_VECTORS, "QF_BV", "(declare-fun v () (_ BitVec 1))(assert (= v #b1))"),
    (Features::INTS, "QF_LIA", "(declare-fun n () Int)(assert (= n 1))"),
    (Features::REALS, "QF_LRA", "(declare-fun r () Real)(assert (= r 1.0))"),
    (Features::NONLINEAR, "QF_NRA", "(declare-fun x () Real)(assert (= (* x x) 0.0))"),
];

/// Yices takes `ALL` for some of its theories only. It refuses these only if they do not simplify away.
const BEYOND_ALL: [(&str, &str); 2] = [
    ("QF_NRA", "(declare-fun x () Real)(assert (= (* x x) 0.0))"),
    ("LRA", "(declare-fun x () Real)(assert (forall ((y Real)) (or (< y 1.0) (< x y))))"),
];

/// Operators that came late to the theory of strings, each in a true formula.
const OPERATORS: [(Op, &str); 13] = [
    (Op::StrLt, r#"(str.< "a" "b")"#),
    (Op::StrLe, r#"(str.<= "a" "b")"#),
    (Op::StrIsDigit, r#"(str.is_digit "1")"#),
    (Op::StrToCode, r#"(= (str.to_code "a") 97)"#),
    (Op::StrFromCode, r#"(= (str.from_code 97) "a")"#),
    (Op::StrReplaceAll, r#"(= (str.replace_all "aa" "a" "b") "bb")"#),
    (Op::StrReplaceRe, r#"(= (str.replace_re "a" (str.to_re "a") "b") "b")"#),
    (Op::StrReplaceReAll, r#"(= (str.replace_re_all "a" (str.to_re "a") "b") "b")"#),
    (Op::ReDiff, r#"(str.in_re "a" (re.diff re.allchar (str.to_re "b")))"#),
    (Op::ReComp, r#"(str.in_re "a" (re.comp (str.to_re "b")))"#),
    (Op::ReNone, r#"(not (str.in_re "a" re.none))"#),
    (Op::RePower, r#"(str.in_re "aa" ((_ re.^ 2) (str.to_re "a")))"#),
    (Op::ReLoop, r#"(str.in_re "aa" ((_ re.loop 1 2) (str.to_re "a")))"#),
];

#[derive(Clone, Debug, Default)]
pub struct Abilities {
    /// Name and version, as the solver gives them.
    pub version: Option<String>,
    /// What it did with a trivial script, if it did not answer sat. Nothing more is then known.
    pub failed_trivial: Option<Outcome>,
    /// What a call costs however easy the script is.
    pub overhead: Duration,
    pub dialect: Dialect,
    pub models: bool,
    /// The escapes in its models' strings mean what its dialect says.
    pub escapes_in_models: bool,
    pub needs_logic: bool,
    pub lacks_logic_all: bool,
    pub lacks: Features,
    pub lacks_operators: Vec<Op>,
    /// Present if it can be kept warm.
    pub session_options: Option<Vec<String>>,
}

fn script(text: &str) -> Script {
    reader::read(text).script
}

fn is_refusal(reply: &Reply) -> bool {
    matches!(reply.outcome, Outcome::Rejected(_))
}

struct Probe<'a> {
    session: Session,
    limits: Limits,
    cancel: &'a Cancel,
}

impl Solver {
    pub fn probe(
        command: SolverCommand,
        workspace: &Arc<Workspace>,
        allow_sessions: bool,
        limits: Limits,
        cancel: &Cancel,
    ) -> io::Result<Solver> {
        // A slow machine must not pass for a dialect, so a short time limit is raised.
        let limits = Limits { time: limits.time.clamp(Duration::from_secs(1), Duration::from_secs(3)), ..limits };
        let solver = Solver { command, abilities: Arc::default(), workspace: workspace.clone() };
        let mut probe = Probe { session: Session::new(solver), limits, cancel };
        let trivial = probe.ask_cold(&script(&format!("{SAT}(get-info :name)(get-info :version)")))?;
        probe.learn(|abilities| abilities.version = version_in(&trivial.tail));
        if trivial.answer() == Answer::Sat {
            if allow_sessions {
                probe.sessions()?;
            }
            if probe.session.is_cold() {
                probe.learn(|abilities| abilities.overhead = trivial.elapsed);
            }
            probe.dialect()?;
            probe.models()?;
            probe.language()?;
        } else {
            probe.learn(|abilities| abilities.failed_trivial = Some(trivial.outcome));
        }
        Ok(probe.session.solver().clone())
    }

    /// The options of its profile that the solver accepts, and that the command does not set already.
    pub fn fuzzable_options(&self, limits: Limits, cancel: &Cancel) -> io::Result<Vec<String>> {
        let profile = self.abilities.version.as_ref().and_then(|version| self.workspace.config.profile(version));
        let key = |option: &str| option.split('=').next().map(str::to_owned);
        let mut accepted = Vec::new();
        for option in profile.map_or(&[][..], |profile| &profile.options) {
            let command = self.command.with_options(self.command.options().iter().chain([option]).cloned());
            if self.command.options().iter().all(|given| key(given) != key(option))
                && self.with_command(command).ask(&script(SAT), limits, cancel)?.output == "sat"
            {
                accepted.push(option.clone());
            }
        }
        Ok(accepted)
    }
}

fn version_in(output: &str) -> Option<String> {
    let info = script(output);
    let value = |keyword: &str| {
        let pair = info.commands().iter().find(|item| item.head() == Some(keyword))?;
        Some(pair.items().get(1)?.text()?.trim_matches('"').to_owned())
    };
    Some(format!("{} {}", value(":name")?, value(":version")?))
}

impl Probe<'_> {
    fn learn(&mut self, change: impl FnOnce(&mut Abilities)) {
        let mut solver = self.session.solver().clone();
        change(Arc::make_mut(&mut solver.abilities));
        self.session.adopt(solver);
    }

    fn ask_cold(&self, script: &Script) -> io::Result<Reply> {
        self.session.solver().ask(script, self.limits, self.cancel)
    }

    fn ask(&mut self, text: &str) -> io::Result<Reply> {
        self.session.ask(&script(text), false, self.limits, self.cancel)
    }

    fn refuses(&mut self, logic: &str, body: &str) -> io::Result<bool> {
        Ok(is_refusal(&self.ask(&format!("(set-logic {logic}){body}(check-sat)"))?))
    }

    /// One script for many questions; only if it gets no answer are they asked one by one.
    fn answers_all(&mut self, body: &str) -> io::Result<bool> {
        Ok(matches!(self.ask(&format!("(set-logic ALL){body}(check-sat)"))?.outcome, Outcome::Answered(_)))
    }

    /// A wrapper may do something with the script's file, so only the solver's own program is kept warm.
    fn sessions(&mut self) -> io::Result<()> {
        let solver = self.session.solver();
        let profile = solver.abilities.version.as_ref().and_then(|version| solver.workspace.config.profile(version));
        let program = solver.command.program();
        let file_name = program.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut start = [0; 2];
        let is_binary =
            std::fs::File::open(program).and_then(|mut file| file.read_exact(&mut start)).is_ok() && &start != b"#!";
        let profile = profile.filter(|profile| is_binary && file_name.contains(&profile.name.to_lowercase()));
        let Some(options) = profile.and_then(|profile| profile.session_options.clone()) else { return Ok(()) };
        self.learn(|abilities| abilities.session_options = Some(options));
        if self.ask(UNSAT)?.answer() != Answer::Unsat
            || self.session.is_cold()
            || self.ask(SAT)?.answer() != Answer::Sat
        {
            self.learn(|abilities| abilities.session_options = None);
        }
        Ok(())
    }

    fn dialect(&mut self) -> io::Result<()> {
        let old_names = self.refuses("ALL", r#"(assert (str.in_re "a" (str.to_re "a")))"#)?
            && !self.refuses("ALL", r#"(assert (str.in.re "a" (str.to.re "a")))"#)?;
        let mut says = |relation: &str, answer: Answer| {
            let text = format!(r#"(set-logic ALL)(assert ({relation} "\x41" "A"))(check-sat)"#);
            self.ask(&text).map(|reply| reply.answer() == answer)
        };
        let byte_escapes = says("=", Answer::Sat)? && says("distinct", Answer::Unsat)?;
        self.learn(|abilities| abilities.dialect = Dialect { old_names, byte_escapes });
        Ok(())
    }

    fn models(&mut self) -> io::Result<()> {
        self.learn(|abilities| (abilities.models, abilities.escapes_in_models) = (true, true));
        let reply = self.ask_cold(&with_model_request(&script(SAT)))?;
        let models = self.session.solver().model(&reply).is_some();
        let escapes = script(
            r#"(set-logic ALL)(declare-fun s () String)(assert (= s "\u{0}\u{a}\u{5c}n\u{5c}u{41}""\u{e9}"))(check-sat)"#,
        );
        let escapes_in_models = models && {
            let reply = self.session.ask(&escapes, true, self.limits, self.cancel)?;
            self.session
                .solver()
                .model(&reply)
                .is_some_and(|model| matches!(eval::check(&Analysis::of(&escapes), &model), Judgement::Valid))
        };
        self.learn(|abilities| (abilities.models, abilities.escapes_in_models) = (models, escapes_in_models));
        Ok(())
    }

    fn language(&mut self) -> io::Result<()> {
        let started = Instant::now();
        let needs_logic = is_refusal(&self.ask("(assert true)(check-sat)")?);
        let mut lacks_logic_all = self.refuses("ALL", "(assert true)")?;
        for (logic, body) in BEYOND_ALL {
            lacks_logic_all = lacks_logic_all || (self.refuses("ALL", body)? && !self.refuses(logic, body)?);
        }
        let (mut lacks, mut lacks_operators) = (Features::default(), Vec::new());
        if !self.answers_all(&THEORIES.map(|(_, _, body)| body).concat())? {
            for (feature, logic, body) in THEORIES {
                if started.elapsed() < PATIENCE && self.refuses(logic, body)? {
                    lacks |= feature;
                }
            }
        }
        let assertions = OPERATORS.map(|(_, formula)| format!("(assert {formula})"));
        if !lacks.contains(Features::STRINGS) && !self.answers_all(&assertions.concat())? {
            for ((op, _), assertion) in OPERATORS.iter().zip(&assertions) {
                if started.elapsed() < PATIENCE && self.refuses("ALL", assertion)? {
                    lacks_operators.push(*op);
                }
            }
        }
        self.learn(|abilities| {
            *abilities = Abilities { needs_logic, lacks_logic_all, lacks, lacks_operators, ..abilities.clone() }
        });
        Ok(())
    }
}
