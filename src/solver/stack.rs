//! Reads the top of a stack from a trace: a debugger's, a sanitizer's or the solver's own.

use std::sync::LazyLock;

use regex::{Regex, RegexSet};

const KEPT_FRAMES: usize = 5;

/// Each gives the rest of a line from the function's name on.
const FRAME_FORMS: [&str; 5] = [
    // gdb and the sanitizers
    r"^\s*#\d+\s+(?:0x[0-9a-f]+ (?:in )?)?(.*)",
    // lldb
    r"^[\s*]*frame #\d+: 0x[0-9a-f]+ (?:[^`]*`)?(.*?)(?: \+ \d+)?$",
    // The C library's backtrace_symbols
    r"\(([^\s()+]*)\+0x[0-9a-f]+\) ?\[0x[0-9a-f]+\]$",
    // Rust
    r"^\s+\d+: (?:\s*0x[0-9a-f]+ - )?(\S*::\S*)",
    // The Java machine
    r"^\s+at ([\w$./<>]+)\(",
];

/// Functions that say how the process died, and not where.
const RUNTIME: [&str; 5] = [
    r"^(\?\?|_.*|(std|core|alloc|java)(::|\.).*|operator.*|rust_.*)$",
    r"^(raise|gsignal|abort|kill|killpg|pthread_kill|(sys|do)?main)$",
    r"^(malloc.*|sysmalloc|free|cfree|realloc|calloc|munmap_chunk|unlink_chunk|tcache.*)$",
    r"^(mem(cpy|move|set|cmp)|str(len|cmp))$",
    r"(?i)(sig(nal|segv|abrt)?|segv|crash|fault|abort)_?handler|(back|stack)_?trace|^handler$",
];

static PATTERNS: LazyLock<Option<(Vec<Regex>, RegexSet)>> = LazyLock::new(|| {
    let forms = FRAME_FORMS.into_iter().map(Regex::new).collect::<Result<_, _>>().ok()?;
    Some((forms, RegexSet::new(RUNTIME).ok()?))
});

fn frame(line: &str) -> Option<&str> {
    PATTERNS.as_ref()?.0.iter().find_map(|form| Some(form.captures(line)?.get(1)?.as_str()))
}

pub(super) fn is_frame(line: &str) -> bool {
    frame(line).is_some()
}

/// The innermost functions of the solver's own in the first trace of the text.
pub fn top_frames(text: &str) -> Vec<String> {
    let Some((_, runtime)) = &*PATTERNS else { return Vec::new() };
    // lldb shows the innermost frame once before the trace; a sanitizer goes on with where the memory was freed.
    let trace = text.rsplit_once("thread backtrace").map_or(text, |(_, trace)| trace);
    let lines = trace.lines().skip_while(|line| !is_frame(line)).take_while(|line| !line.contains(" is located "));
    let functions = lines.filter_map(frame).map(function_name);
    let mut functions: Vec<String> = functions.filter(|name| !name.is_empty() && !runtime.is_match(name)).collect();

    // A stack that overflows ends anywhere in its loop, so the loop is what tells it.
    let count = |name: &String| functions.iter().filter(|&other| other == name).count();
    let mut looping: Vec<String> = functions.iter().filter(|name| count(name) > 3).cloned().collect();
    if looping.len() > 30 {
        looping.sort();
        functions = looping;
    }
    functions.dedup();
    functions.truncate(KEPT_FRAMES);
    functions
}

/// Without template arguments, parameters, return type and place in the source.
fn function_name(frame: &str) -> String {
    let demangled = || cpp_demangle::Symbol::new(frame).ok()?.demangle().ok();
    let frame = frame.starts_with("_Z").then(demangled).flatten().unwrap_or_else(|| frame.into());
    let mut depth = 0u32;
    let is_outside = |&c: &char| {
        depth = (depth + u32::from(c == '<')).saturating_sub(u32::from(c == '>'));
        depth == 0 && c != '>'
    };
    let plain: String = frame.replace("(anonymous namespace)::", "").chars().filter(is_outside).collect();
    let words = plain.split('(').next().unwrap_or_default().split_whitespace();
    let is_place = |word: &&str| *word == "at" || word.contains('/') || word.replace("::", "").contains(':');
    let words: Vec<&str> = words.take_while(|word| !is_place(word)).collect();
    words.iter().find(|word| word.starts_with("operator")).or(words.last()).map_or(String::new(), |&name| name.into())
}

/// Whether two stacks end in one function, reached by much the same way. Inlining may hide a caller.
pub fn is_same_stack(a: &[String], b: &[String]) -> bool {
    match (a[..a.len().min(3)].split_first(), b[..b.len().min(3)].split_first()) {
        (Some((top, callers)), Some((other_top, others))) => {
            top == other_top && (callers == others || callers.iter().any(|caller| others.contains(caller)))
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_trace_gives_the_same_frames_without_the_runtime() {
        let traces = [
            "Program received signal SIGABRT\n#0  __pthread_kill_implementation (no_tid=0) at a.c:44\n\
             #1  0x00007f in abort () from libc.so.6\n#2  0x0a in void rw<cfg, vec<int> >::step<false>(app*) ()\n\
             #3  0x0b in (anonymous namespace)::solve(goal&) ()\n#4  0x0c in ?? ()\n#5  0x0d in run (n=1) at b.c:3\n\
             #6  0x0e in main ()",
            "    frame #0: 0x0a z3`rw<cfg>::step(app*) + 7\n(lldb) thread backtrace --count 40\n\
             * frame #0: 0x0a z3`rw<cfg>::step(app*) + 7\n  frame #1: 0x0b z3`solve + 12\n  frame #2: 0x0c z3`run at b.c:3:1",
            "==7==ERROR: AddressSanitizer: heap-use-after-free\n    #0 0x09 in operator delete(void*) (/lib/asan.so+0x1)\n\
             #1 0x0a in rw<cfg>::step(app*) /src/a.h:4:2\n    #2 0x0b in solve /src/a.c:9\n    #3 0x0c in run b.c:3\n\
             #4 0x0d (/bin/solver+0x12)\n\n0x60 is located 8 bytes inside\nfreed here:\n    #0 0x0e in drop a.c:1",
            "Stack trace:\n./s(_Z14signal_handleri+0x1c)[0x55]\n/lib/libc.so.6(+0x3c050)[0x7f]\n\
             ./s(_ZN2rw4stepEi+0x10)[0x55]\n./s(solve+0x2) [0x56]\n./s(run+0x2) [0x57]\n./s(_start+0x21)[0x58]",
        ];
        for trace in traces {
            assert_eq!(top_frames(trace), ["rw::step", "solve", "run"], "{trace}");
        }
        assert_eq!(top_frames("stack backtrace:\n   0: core::panicking::panic\n   1: sat::decide\n"), ["sat::decide"]);
        assert_eq!(top_frames("java.lang.AssertionError\n\tat smt.Cnf.add(Cnf.java:3)"), ["smt.Cnf.add"]);
        assert!(top_frames("sat\n(error \"line 3: no\")\n#b01").is_empty());
    }

    #[test]
    fn an_overflow_is_the_same_wherever_its_loop_ends() {
        let overflow = |start: usize| {
            let frame = |depth: usize| format!("#{depth}  0x1 in {} ()\n", ["f", "g", "h", "i"][(start + depth) % 4]);
            top_frames(&format!("#0 0x1 in leaf{start} ()\n{}", (1..40).map(frame).collect::<String>()))
        };
        assert!(is_same_stack(&overflow(0), &overflow(1)));
    }
}
