"""The targets, the solvers that judge each, and one run of a solver."""

import re
import subprocess
import tempfile
from dataclasses import dataclass

from smtlib import Form, count_queries, head, show

Command = tuple[str, ...]

SECONDS = 4
CVC5_OPTIONS = ("-q", "--strings-exp", "--fp-exp", "--arrays-exp")
OWN_FAULT = re.compile(
    r"^(?:ASSERTION VIOLATION|UNEXPECTED CODE|Failed to verify|Fatal failure within"
    r'|\(error "(?:line \d+ column \d+: )?(?:std::bad_cast|\w+::at\b|vector::_M_range|Illegal argument detected))',
    re.M,
)
ILL_SORTED = re.compile(r'\(error "line \d+ column \d+: .*([Ss]ort mismatch|are incompatible|not match declaration)')
PLACE = re.compile(r"(\w+\.(?:cpp|h))(?::|\nLine: )(\d+)")
Z3_UNREACHABLE = 114


@dataclass(frozen=True)
class Target:
    # The second solver of the tools that need one.
    reference: str
    # Older releases of the target.
    releases: tuple[str, ...]
    judges: tuple[Command, ...]


TARGETS = {
    "z3-5.5.0": Target(
        reference="cvc5-1.4.2",
        releases=("z3-4.13.4", "z3-4.15.4", "z3-5.0.0"),
        judges=(("cvc5-1.4.2", *CVC5_OPTIONS), ("z3-4.15.4",), ("z3-4.13.4",)),
    ),
    "cvc5-1.4.2": Target(
        reference="z3-5.5.0",
        releases=("cvc5-1.2.0",),
        judges=(("z3-5.5.0",), ("z3-4.15.4",), ("cvc5-1.2.0", *CVC5_OPTIONS)),
    ),
}


@dataclass(frozen=True)
class Reply:
    # Of the last query: sat, unsat, unknown, crash, error, or ill-sorted for such an error in place of its answer.
    outcome: str
    # What followed the answer, or the place of a crash in the solver's source.
    detail: str = ""


def run(command: Command, script: list[Form], *, model: bool = False) -> Reply:
    queries = count_queries(script)
    is_incremental = queries > 1 or any(head(form) == "push" for form in script)
    if is_incremental and "cvc5" in command[0] and "--incremental" not in command:
        command = (*command, "--incremental")
    text = f"(set-option :produce-models true)\n{show(script)}(get-model)\n" if model else show(script)
    with tempfile.NamedTemporaryFile("w", suffix=".smt2", errors="replace") as file:
        file.write(text)
        file.flush()
        try:
            done = subprocess.run(
                [*command, file.name], capture_output=True, text=True, errors="replace", timeout=SECONDS, check=False
            )
        except subprocess.TimeoutExpired:
            return Reply("unknown")
    return read(done, queries)


def read(done: subprocess.CompletedProcess[str], queries: int) -> Reply:
    output = f"{done.stderr}\n{done.stdout}"
    # SIGKILL comes from outside, as when memory runs out.
    if done.returncode == -9 or "bad_alloc" in output:
        return Reply("unknown")
    if done.returncode < 0 or done.returncode == Z3_UNREACHABLE or OWN_FAULT.search(output):
        place = PLACE.search(output)
        return Reply("crash", f"{place[1]}:{place[2]}" if place else "")
    replies = list(re.finditer(r"^(?:sat|unsat|unknown|\(error .*)$", done.stdout, re.M))[:queries]
    if not replies or len(replies) < queries or any(reply[0].startswith("(") for reply in replies[:-1]):
        return Reply("error")
    last, rest = replies[-1][0], done.stdout[replies[-1].end() :]
    if last.startswith("("):
        # Z3 goes on after a command that it refuses, so an answer would still follow.
        is_answered = re.search(r"^(sat|unsat|unknown)$", rest, re.M)
        return Reply("ill-sorted" if ILL_SORTED.match(last) and not is_answered else "error")
    return Reply(last, rest)
