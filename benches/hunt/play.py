"""Runs one fuzzer against one target on one core, and leaves its reports in a folder."""
import os
import random
import signal
import subprocess
import time
from pathlib import Path

PEERS: list[str] = ["py-yinyang", "py-opfuzz", "py-typefuzz"]
OURS: dict[str, list[str]] = {"yinyang-options": ["--fuzz-options"], "yinyang": []}
TIMEOUT_SECONDS: int = 2


def run_on_core(command: list[str], core: int, seconds: float, folder: Path) -> None:
    """The command and its solvers share the core, so wall time is CPU time."""
    with open(folder / "output.txt", "ab") as output:
        child = subprocess.Popen(["taskset", "-c", str(core), *command], cwd=folder, stdout=output, stderr=output,
                                 start_new_session=True)
        try:
            child.wait(seconds)
        except subprocess.TimeoutExpired:
            os.killpg(child.pid, signal.SIGKILL)
            child.wait()


def play_peer(tool: str, target: str, reference: str, seeds: Path, seconds: float, core: int, folder: Path) -> None:
    """Fusion needs seeds of one status, so each seed folder gets an equal share of the time left."""
    groups = sorted({path.parent for path in seeds.rglob("*.smt2")})
    random.Random(1).shuffle(groups)
    deadline = time.monotonic() + seconds
    while deadline - time.monotonic() > 1:
        for done, group in enumerate(groups):
            share = (deadline - time.monotonic()) / (len(groups) - done)
            solvers = ["-o", group.name, target] if tool == "py-yinyang" else [f"{target};{reference}"]
            if share > 0:
                run_on_core([tool, "-t", str(TIMEOUT_SECONDS), *solvers, str(group)], core, share, folder)


def play_ours(program: str, target: str, extra: list[str], seconds: float, core: int, folder: Path) -> None:
    """With no seeds. Our time includes reducing; the peers' reports are reduced afterwards, for free."""
    options = ["-j", "1", "-t", str(TIMEOUT_SECONDS), "--duration", f"{int(seconds)}s", "--json"]
    run_on_core([program, target, *extra, *options], core, seconds + 5, folder)
