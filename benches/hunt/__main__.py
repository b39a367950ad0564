"""Counts the distinct real bugs that yinyang and its peers find in equal CPU time.

usage: python3 benches/hunt SEEDS WORK_FOLDER [--minutes 10] [--tools TOOL...] [--targets TARGET...] [--core N]
SEEDS, for the peers alone, holds folders called sat and unsat. On PATH: the releases that solvers.py names, and
the Python tools as py-yinyang, py-opfuzz and py-typefuzz. A run that is complete in WORK_FOLDER is not repeated.
"""

import argparse
import os
import shutil
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import reports
from play import OURS, PEERS, play_ours, play_peer
from solvers import TARGETS

PROGRAM: str = str(Path(__file__).resolve().parents[2] / "target/release/yinyang")


def play(arguments: argparse.Namespace, target: str, core: int) -> None:
    seconds = 60 * arguments.minutes
    for tool in arguments.tools:
        folder = arguments.work.resolve() / target / tool
        if not (folder / "done").exists():
            folder.mkdir(parents=True, exist_ok=True)
            if tool in OURS:
                play_ours(arguments.program, target, OURS[tool], seconds, core, folder)
            else:
                play_peer(tool, target, TARGETS[target].reference, arguments.seeds.resolve(), seconds, core, folder)
            (folder / "done").touch()


def summarize(arguments: argparse.Namespace, target: str) -> None:
    ours, theirs = {}, {}
    for tool in arguments.tools:
        folder = arguments.work.resolve() / target / tool
        found = reports.of_ours(folder) if tool in OURS else reports.of_peer(tool, target, folder)
        result = reports.score(arguments.program, target, found)
        print(
            f"{tool} on {target}: {len(found)} reports, {len(result.unconfirmed)} not confirmed, "
            f"{len(result.bugs)} distinct bugs, {sum(not bug.needs for bug in result.bugs)} with no option or tactic",
            flush=True,
        )
        for bug, report in result.bugs.items():
            needs, also_in = ", ".join(bug.needs) or "-", " ".join(bug.also_in) or "-"
            print(f"    {bug.kind}  {' '.join(bug.marks)}  needs: {needs}  also in: {also_in}  {report.path}")
            (ours if tool in OURS else theirs).setdefault(bug, report.strategy)
        for report in result.unconfirmed[:5]:
            print(f"    not confirmed: {report.path}")
    print(f"distinct bugs in {target}: yinyang {len(ours)}, the peers together {len(theirs)}")
    print("by strategy:", ", ".join(f"{name} {count}" for name, count in Counter(ours.values()).most_common()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("seeds", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--tools", nargs="+", choices=[*PEERS, *OURS], default=[*PEERS, *OURS])
    parser.add_argument("--targets", nargs="+", choices=list(TARGETS), default=list(TARGETS))
    parser.add_argument("--core", type=int, help="use this core alone, one run at a time (default: a core a target)")
    parser.add_argument("--program", type=os.path.abspath, default=PROGRAM, help="the yinyang to run")
    arguments = parser.parse_args()
    targets = list(dict.fromkeys(arguments.targets))
    needed = {arguments.program, *targets, *(tool for tool in arguments.tools if tool in PEERS)}
    for target in map(TARGETS.get, targets):
        needed |= {target.reference, *target.releases, *(judge[0] for judge in target.judges)}
    if missing := sorted(program for program in needed if not shutil.which(program)):
        parser.error(f"not found: {', '.join(missing)}")
    if arguments.core is not None:
        if arguments.core not in os.sched_getaffinity(0):
            parser.error(f"core {arguments.core} is not available")
        os.sched_setaffinity(0, {arguments.core})
    cores = sorted(os.sched_getaffinity(0))

    def play_share(index: int) -> None:
        for target in targets[index :: len(cores)]:
            play(arguments, target, cores[index])

    with ThreadPoolExecutor(len(cores)) as pool:
        list(pool.map(play_share, range(len(cores))))
    for target in targets:
        summarize(arguments, target)


if __name__ == "__main__":
    main()
