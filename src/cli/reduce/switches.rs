//! The flags that turn mutators on and off. They are applied from left to right.

use clap::{Arg, ArgAction, ArgMatches, Command};

use crate::reduce::mutators::{self, GROUPS, Kind, MutatorId, MutatorSet};

const EXAMPLES: &str = "Examples:
  yinyang reduce crash.smt2 small.smt2 z3 smt.arith.solver=2
  yinyang reduce --match-err 'ASSERTION VIOLATION' crash.smt2 z3
  yinyang reduce --differs cvc5 wrong.smt2 small.smt2 z3";

pub struct Switches {
    pub enabled: MutatorSet,
}

struct Switch {
    flag: String,
    /// `None` for those that the table of mutators explains.
    help: Option<&'static str>,
    off: Vec<MutatorId>,
    on: Vec<MutatorId>,
}

fn switches() -> Vec<Switch> {
    let all = || MutatorSet::all().iter().collect::<Vec<_>>();
    let mode = |flag: &str, help, off, on| Switch { flag: flag.into(), help: Some(help), off, on };
    let lets = ["let-elimination", "let-substitution"].map(mutators::id_of);
    let mut switches = vec![
        mode("mode-beautify", "Turn the cosmetic mutators on", vec![], MutatorSet::all().of_kinds(&[Kind::Cosmetic])),
        mode("mode-let-elimination", "Use only the two mutators for let", all(), lets.into()),
        mode("disable-all", "Turn all mutators off", all(), vec![]),
    ];
    for group in GROUPS {
        let members: Vec<_> =
            group.mutators().map(|mutator| (mutator.name, vec![mutators::id_of(mutator.name)])).collect();
        let whole = (group.name, members.iter().flat_map(|(_, ids)| ids.clone()).collect());
        for (name, ids) in members.into_iter().chain([whole]) {
            switches.push(Switch { flag: name.into(), help: None, off: vec![], on: ids.clone() });
            switches.push(Switch { flag: format!("no-{name}"), help: None, off: ids, on: vec![] });
        }
    }
    switches
}

fn table() -> String {
    let mut table = String::from("Mutators (all on by default; the flags are applied from left to right):\n");
    for group in GROUPS {
        table += &format!("\n  --{0}, --no-{0}\n", group.name);
        for mutator in group.mutators() {
            table += &format!("    --{0}, --no-{0}\n          {1}\n", mutator.name, mutator.summary);
        }
    }
    table
}

impl clap::Args for Switches {
    fn augment_args(command: Command) -> Command {
        let argument = |Switch { flag, help, .. }| {
            // As a value that is appended, each use of a flag keeps its place on the command line.
            let argument = Arg::new(&flag).long(flag).action(ArgAction::Append).num_args(0).default_missing_value("");
            argument.help(help.unwrap_or_default()).help_heading("Search").hide(help.is_none()).hide_short_help(true)
        };
        let command = command.args(switches().into_iter().map(argument));
        command.after_help(EXAMPLES).after_long_help(format!("{}\n{EXAMPLES}", table()))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Switches::augment_args(command)
    }
}

impl clap::FromArgMatches for Switches {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Switches, clap::Error> {
        let switches = switches();
        let places = |switch: &Switch| matches.indices_of(&switch.flag).into_iter().flatten();
        let mut given: Vec<_> =
            switches.iter().flat_map(|switch| places(switch).map(move |place| (place, switch))).collect();
        given.sort_by_key(|(place, _)| *place);
        let mut enabled = MutatorSet::all();
        for (_, switch) in given {
            switch.off.iter().for_each(|&id| enabled.set(id, false));
            switch.on.iter().for_each(|&id| enabled.set(id, true));
        }
        Ok(Switches { enabled })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Switches::from_arg_matches(matches).map(|switches| *self = switches)
    }
}
