"""Collects what a tool reported, and scores it."""

import json
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from confirm import failure
from naming import Bug, name
from smtlib import Form, parse, up_to_last_query
from solvers import TARGETS, Command

REDUCE_SECONDS = 40


@dataclass(frozen=True)
class Report:
    path: Path
    command: Command
    strategy: str
    is_reduced: bool = False


@dataclass
class Score:
    unconfirmed: list[Report] = field(default_factory=list)
    # Each bug with its first report.
    bugs: dict[Bug, Report] = field(default_factory=dict)


def of_peer(tool: str, target: str, folder: Path) -> list[Report]:
    return [Report(path, (target,), tool) for path in sorted(folder.glob("bugs/*.smt2"))]


def of_ours(folder: Path) -> list[Report]:
    """The findings that yinyang calls proved or confirmed, in the order found."""
    records = [(path.parent, json.loads(path.read_text())) for path in folder.glob("bugs/[!.]*/finding.json")]
    found = []
    for path, record in sorted(records, key=lambda pair: pair[1]["found_at"]):
        if record["evidence"] != "unconfirmed":
            is_reduced = record.get("reduction") == "done" and (path / "reduced.smt2").exists()
            command = (is_reduced and record.get("reduced_command")) or record["command"]
            script = path / ("reduced.smt2" if is_reduced else "mutant.smt2")
            found.append(Report(script, tuple(command), record.get("strategy", "unknown"), is_reduced))
    return found


def load(path: Path) -> list[Form]:
    return up_to_last_query(parse(path.read_text(errors="replace")))


def reduced(program: str, target: str, report: Report, kind: str) -> Path:
    """The report itself if it cannot be reduced in time."""
    result = report.path.with_suffix(".reduced")
    if not result.exists():
        differs = ["--differs", TARGETS[target].reference]
        keep = {"crash": ["--ignore-output"], "invalid-model": ["--invalid-model"]}.get(kind, differs)
        command = [program, "reduce", "-q", "-j", "1", *keep, "--outputfile", str(result), str(report.path)]
        subprocess.run(["timeout", str(REDUCE_SECONDS), *command, *report.command], capture_output=True, check=False)
    return result if result.exists() else report.path


def bug_in(program: str, target: str, report: Report) -> Bug | None:
    judged, script = TARGETS[target], load(report.path)
    if report.is_reduced:
        return name(judged, report.command, script)
    found = failure(judged, report.command, script)
    if found is None:
        return None
    smaller = load(reduced(program, target, report, found.outcome))
    return name(judged, report.command, smaller) or name(judged, report.command, script)


def score(program: str, target: str, reports: list[Report]) -> Score:
    result = Score()
    for report in reports:
        if bug := bug_in(program, target, report):
            result.bugs.setdefault(bug, report)
        else:
            result.unconfirmed.append(report)
    return result
