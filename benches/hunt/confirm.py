"""Confirms a report with solvers other than its target, which get the last query in plain form."""

from smtlib import Form, head, plain, with_model
from solvers import Command, Reply, Target, run

DECIDED = {"sat", "unsat"}


def ask(judge: Command, query: list[Form], *, model: bool = False) -> Reply:
    """The widest logic first, since a model may leave the script's; but only the script's may make numerals real."""
    widened = [["(", "set-logic", "ALL", ")"], *(form for form in query if head(form) != "set-logic")]
    reply = run(judge, widened, model=model)
    return run(judge, query, model=model) if reply.outcome == "error" else reply


def agreed(target: Target, query: list[Form]) -> str:
    """sat or unsat if a judge says so and none disagrees."""
    answers = {ask(judge, query).outcome for judge in target.judges} & DECIDED
    return answers.pop() if len(answers) == 1 else "unknown"


def truth(target: Target, query: list[Form]) -> str:
    """Older releases often share a bug. So where judges differ, a model that the doubters accept settles it."""
    replies = {judge: ask(judge, query, model=True) for judge in target.judges}
    answers = {reply.outcome for reply in replies.values()} & DECIDED
    if len(answers) == 1:
        return answers.pop()
    doubters = [judge for judge, reply in replies.items() if reply.outcome == "unsat"]
    for reply in replies.values():
        fixed = with_model(query, reply.detail) if reply.outcome == "sat" else None
        if fixed and any(ask(judge, fixed).outcome == "sat" for judge in doubters):
            return "sat"
    return "unknown"


def failure(target: Target, command: Command, script: list[Form]) -> Reply | None:
    """The kind of bug that the command shows on the script's last query, with the place of a crash."""
    reply, query = run(command, script), plain(script)
    if reply.outcome == "crash":
        return reply
    if reply.outcome == "ill-sorted":
        is_well_sorted = any(ask(judge, query).outcome in DECIDED for judge in target.judges)
        return Reply("crash") if is_well_sorted else None
    if reply.outcome in DECIDED and {reply.outcome, truth(target, query)} == DECIDED:
        return Reply(f"wrong-{reply.outcome}")
    # Asking for a model can change the search, so it is a run of its own.
    reply = run(command, script, model=True)
    if reply.outcome == "crash":
        return reply
    fixed = with_model(query, reply.detail) if reply.outcome == "sat" else None
    return Reply("invalid-model") if fixed and agreed(target, fixed) == "unsat" else None
