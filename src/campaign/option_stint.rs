//! The options that one worker's solvers run with for a while.

use std::io;
use std::sync::Mutex;
use std::time::Duration;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::option_draws::{OptionDraws, culprits};
use crate::smtlib::{Script, reader};
use crate::solver::{Outcome, Rank};
use crate::sync::lock;
use crate::verdict::{Examination, Examiner};

/// New options cost a new process, so they stay for this many mutants, or this long.
const MUTANTS: u32 = 60;
const TIME: Duration = Duration::from_millis(500);

const TRIVIAL: &str = "(set-logic QF_UF)(declare-fun p () Bool)(assert (not p))(check-sat)";
const TRIAL_TIME: Duration = Duration::from_secs(1);

pub struct OptionStint<'a> {
    /// For each tested solver; none without `--fuzz-options`.
    draws: &'a [Mutex<OptionDraws>],
    current: Vec<(Rank, Vec<String>)>,
    random: ChaCha8Rng,
    mutants: u32,
    undecided: u32,
    time: Duration,
}

impl<'a> OptionStint<'a> {
    pub fn new(draws: &'a [Mutex<OptionDraws>], random_seed: u64) -> Self {
        let random = ChaCha8Rng::seed_from_u64(random_seed);
        OptionStint { draws, current: Vec::new(), random, mutants: 0, undecided: 0, time: Duration::ZERO }
    }

    /// Draws anew if the stint is over. Options that are refused even on a trivial script never come again.
    pub fn renew(&mut self, examiner: &mut Examiner) -> io::Result<()> {
        if self.mutants >= MUTANTS || self.time >= TIME {
            let is_futile = 2 * self.undecided > self.mutants;
            for (draws, (_, options)) in self.draws.iter().zip(self.current.drain(..)).filter(|_| is_futile) {
                options.into_iter().for_each(|option| lock(draws).discourage(vec![option], 0.6));
            }
            (self.current, self.mutants, self.undecided, self.time) = (Vec::new(), 0, 0, Duration::ZERO);
        }

        while let Some(draws) = self.draws.get(self.current.len()) {
            let (seat, (rank, options)) = (self.current.len(), lock(draws).draw(&mut self.random));
            let trivial = reader::read(TRIVIAL).script;
            let is_refused = !options.is_empty() && is_refused(examiner, seat, &options, &trivial)?;
            let refused = if is_refused { blamed(examiner, seat, &options, &trivial)? } else { Vec::new() };
            if refused.is_empty() {
                examiner.set_options(seat, &options);
                self.current.push((rank, options));
            }
            lock(draws).discourage(refused, 0.0);
        }
        Ok(())
    }

    /// Learns from a mutant's run. True if its options are to blame for a refusal.
    pub fn note(
        &mut self,
        script: &Script,
        examination: &Examination,
        time: Duration,
        examiner: &mut Examiner,
    ) -> io::Result<bool> {
        (self.mutants, self.time) = (self.mutants + 1, self.time + time);
        self.undecided +=
            u32::from(examination.replies().all(|reply| reply.answer() == crate::smtlib::Answer::Unknown));
        for (draws, (rank, _)) in self.draws.iter().zip(&self.current) {
            lock(draws).spend(*rank, time);
        }

        let mut is_blamed = false;
        for testimony in examination.testimonies.iter().filter(|it| matches!(it.reply.outcome, Outcome::Rejected(_))) {
            let Some((_, options)) = self.current.get(testimony.seat).filter(|(_, options)| !options.is_empty()) else {
                continue;
            };
            // They may be illegal only with this logic or pose, so they become rare and not impossible.
            let refused = blamed(examiner, testimony.seat, options, script)?;
            is_blamed |= !refused.is_empty();
            lock(&self.draws[testimony.seat]).discourage(refused, 0.25);
        }
        if is_blamed {
            self.time = TIME;
        }
        Ok(is_blamed)
    }
}

fn is_refused(examiner: &mut Examiner, seat: usize, options: &[String], script: &Script) -> io::Result<bool> {
    Ok(matches!(examiner.try_options(seat, options, script, TRIAL_TIME)?.outcome, Outcome::Rejected(_)))
}

fn blamed(examiner: &mut Examiner, seat: usize, options: &[String], script: &Script) -> io::Result<Vec<String>> {
    culprits(options, |fewer| is_refused(examiner, seat, fewer, script))
}
