//! Outputs and the outcomes that they are read as.

use super::*;
use crate::solver::Config;

fn read_with(config: &str, ending: Ending, stdout: &str, stderr: &str) -> Reply {
    let run = Run { ending, stdout: stdout.into(), stderr: stderr.into(), elapsed: Duration::ZERO };
    let config = Config::extended_by(config).unwrap();
    let abilities = Abilities { profile: config.profile("z3").unwrap().clone(), ..Abilities::default() };
    Reply::read(&run, 1, &config.patterns, &abilities)
}

fn read(ending: Ending, stdout: &str, stderr: &str) -> Reply {
    read_with("", ending, stdout, stderr)
}

#[test]
fn each_kind_of_output_gets_its_outcome() {
    use Ending::*;
    let table = [
        (Exited(0), "sat\n", "", "sat"),
        (Exited(20), "unsat\r\n", "", "unsat"),
        (Exited(0), "unsupported\nunknown", "; ignoring unsupported logic", "unknown"),
        (Exited(1), "(error \"no x\")\nunsat\n", "", "rejected ((error \"no x\"))"),
        (Exited(0), "unsat\n", "Error: no x\n", "rejected (Error: no x)"),
        (Exited(1), "unsat\n(error \"model is not available\")\n", "", "unsat"),
        (Exited(1), "", "", "rejected (no answer, exit status 1)"),
        (Exited(0), "sat\n(\n(define-fun s () String \"\nASSERTION VIOLATION\nunsat\n\"))\n", "", "sat"),
        (
            Exited(1),
            "(error \"unknown constant |Assertion failed|\")\n",
            "",
            "rejected ((error \"unknown constant |Assertion failed|\"))",
        ),
        (TimedOut, "", "", "timeout"),
        (Exited(0), "timeout\n", "", "timeout"),
        (Signaled(6), "", "cvc5 interrupted by timeout.\n", "timeout"),
        (Signaled(6), "", "terminate called after throwing an instance of 'std::bad_alloc'\n", "out of memory"),
        (
            Signaled(6),
            "",
            "Fatal failure within f\nConversion is dependent on SymFPU\n",
            "rejected (Conversion is dependent on SymFPU)",
        ),
        (
            Signaled(6),
            "",
            "Fatal failure within f at a.cpp:3\nUnimplemented code encountered\nICPSolver requires cvc5 to be configured with LibPoly\n",
            "rejected (ICPSolver requires cvc5 to be configured with LibPoly)",
        ),
        (Signaled(11), "sat\n(error \"line 1 column 1: an invalid model was generated\")\n", "", "crash (SIGSEGV)"),
        (Exited(1), "sat\n(error \"line 1 column 1: an invalid model was generated\")\n", "", "sat"),
        (
            Exited(0),
            "unknown\n(:reason-unknown \"Sorts Int and Bool are incompatible\")\n",
            "",
            "crash ((:reason-unknown \"Sorts Int and Bool are incompatible\"))",
        ),
        (Exited(0), "sat\n(:reason-unknown \"Sorts Int and Bool are incompatible\")\n", "", "sat"),
        (Exited(0), "unknown\n(:reason-unknown \"(incomplete quantifiers)\")\n", "", "unknown"),
        (
            Exited(1),
            "(error \"Subexpressions must have the same type:\nEquation: (= k 0)\n\")\n",
            "",
            "crash ((error \"Subexpressions must have the same type:)",
        ),
        (Signaled(9), "", "", "out of memory"),
        (Exited(16), "", "Out of memory\n", "out of memory"),
        (Exited(101), "", "ERROR: out of memory\n", "out of memory"),
        (Exited(110), "", "ERROR: internal error\n", "crash (ERROR: internal error)"),
        (Exited(109), "", "ERROR: invalid option\n", "rejected (ERROR: invalid option)"),
        (Exited(22), "", "\n*****\nFATAL ERROR: bad state\n*****\n", "crash (FATAL ERROR: bad state)"),
        (
            Signaled(6),
            "",
            "cvc5 was terminated by the C++ runtime.\nPerhaps so.\nterminate called after throwing 'E'\n",
            "crash (SIGABRT: cvc5 was terminated by the C++ runtime. | terminate called after throwing 'E')",
        ),
        (Signaled(15), "", "", "rejected (no answer, stopped by a signal)"),
        (Signaled(11), "sat\n", "", "crash (SIGSEGV)"),
        (Exited(139), "", "run.sh: line 2:  4711 Segmentation fault      z3 $1\n", "crash (SIGSEGV)"),
        (Signaled(6), "", "bad term 17 in /tmp/a/3.smt2\n", "crash (SIGABRT: bad term N in FILE)"),
        (
            Exited(114),
            "",
            "ASSERTION VIOLATION\nFile: ../a.cpp\nLine: 12\nx > 0\n",
            "crash (ASSERTION VIOLATION | File: ../a.cpp | Line: 12)",
        ),
        (
            Exited(1),
            "",
            "==77==ERROR: AddressSanitizer: SEGV on 0x10\n  #0 0x4f in f a.cpp:3\n",
            "crash (==N==ERROR: AddressSanitizer: SEGV on N | #N N in f a.cpp:3)",
        ),
    ];
    for (ending, stdout, stderr, expected) in table {
        assert_eq!(read(ending, stdout, stderr).outcome.to_string(), expected, "{stdout:?} {stderr:?}");
    }
}

#[test]
fn a_solver_that_aborts_on_its_own_model_complains_and_has_not_crashed() {
    let reply = read(Ending::Signaled(6), "", "Fatal failure within f\nERRORS SATISFYING ASSERTIONS WITH MODEL\n");
    assert_eq!(reply.outcome, Outcome::Answered(Answer::Sat));
    assert!(reply.complaint.is_some());
}

#[test]
fn a_users_patterns_add_to_the_built_in_ones() {
    let config = "[patterns]\ncrash = ['^kaput']";
    assert_eq!(read_with(config, Ending::Exited(0), "kaput 3\n", "").outcome.to_string(), "crash (kaput N)");
    assert_eq!(read_with(config, Ending::Exited(0), "timeout\n", "").outcome, Outcome::TimedOut);
}

#[test]
fn a_faulty_configuration_names_the_fault() {
    assert!(Config::extended_by("[patterns]\ncrash = ['(']").unwrap_err().contains("unclosed group"));
    assert!(Config::extended_by("[patterns]\ncrahs = []").unwrap_err().contains("crahs"));
    assert!(Config::extended_by("format = 2").unwrap_err().contains("format 2"));
}
