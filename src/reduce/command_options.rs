//! Drops the options of a command that the bug does not need.

use std::io;

use crate::solver::SolverCommand;

/// The command without each option that `holds` can do without. It is taken to hold of `command`.
pub fn reduce_options(
    command: &SolverCommand,
    holds: &mut dyn FnMut(&SolverCommand) -> io::Result<bool>,
) -> io::Result<SolverCommand> {
    let mut best = command.clone();
    let mut tried = Vec::new();
    let first = command.wrapped_words().len();
    'smaller: loop {
        let options = best.options();
        let singles = (first..options.len()).map(|start| start..start + 1);
        // A value may be a word of its own, as in `--seed 3`.
        let takes_value = |&start: &usize| options[start].starts_with('-') && !options[start + 1].starts_with('-');
        let pairs = (first..options.len().saturating_sub(1)).filter(takes_value).map(|start| start..start + 2);
        for dropped in
            std::iter::once(first..options.len()).chain(pairs).chain(singles).filter(|range| !range.is_empty())
        {
            let candidate = best.with_options([&options[..dropped.start], &options[dropped.end..]].concat());
            if tried.contains(&candidate) {
                continue;
            }
            if holds(&candidate)? {
                best = candidate;
                continue 'smaller;
            }
            tried.push(candidate);
        }
        return Ok(best);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interpreter_keeps_its_script() {
        for kept in ["sh wrapper.sh", "sh -x Cargo.toml", "sh -c 'z3 a=b $0'", "env A=1 timeout 9 z3"] {
            let command = SolverCommand::parse(&format!("{kept} --seed 3 b=c")).unwrap();
            assert_eq!(reduce_options(&command, &mut |_| Ok(true)).unwrap().to_string(), kept);
        }
    }
}
