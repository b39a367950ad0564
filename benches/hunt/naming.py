"""Names a confirmed bug, by one rule for all tools."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from confirm import failure
from smtlib import OLD_NAMES, Form, head
from solvers import Command, Target

TELLING = re.compile(r"(str|re|seq|fp)\..*|bv[a-z]+|to_.*|concat|extract|.*_extend|select|store|div|mod|/|\*|abs")


@dataclass(frozen=True)
class Bug:
    kind: str
    # The place of a crash if it gives one, else the operators after reduction.
    marks: tuple[str, ...]
    # The older releases that fail too; not asked where the place of a crash names it.
    also_in: tuple[str, ...]
    # Options and tactics. One bug may be reached by several, so they tell no two apart.
    needs: tuple[str, ...] = field(compare=False)


def operators(script: list[Form]) -> tuple[str, ...]:
    """Theory operators and quantifiers, without connectives, comparisons and linear arithmetic."""
    text = " ".join(OLD_NAMES.get(word, word) for form in script for word in form)
    number = r"(?:[\d.]+|\( - [\d.]+ \))"
    text = re.sub(rf"\( / {number} (?!0(\.0)? )[\d.]+ \)", "1", text)
    text = re.sub(rf"\( \* (?={number} |[^ ()]+ {number} \))", "( + ", text)
    heads = {word for before, word in pairwise(text.split()) if before in ("(", "_")}
    quantifier = {"quantifier"} if heads & {"forall", "exists"} else set()
    return tuple(sorted({word for word in heads if TELLING.fullmatch(word)} | quantifier))


def needs(command: Command, script: list[Form]) -> tuple[str, ...]:
    """What takes the run away from the default configuration."""
    settings = [form for form in script if head(form) in ("check-sat-using", "set-simplifier", "set-option")]
    words = (" ".join(word for word in form[2:] if word not in ("(", ")")) for form in settings)
    return tuple(word for word in (*command[1:], *words) if not re.search("incremental|produce-models", word))


def name(target: Target, command: Command, script: list[Form]) -> Bug | None:
    """None if the judges confirm no bug."""
    found = failure(target, command, script)
    if found is None:
        return None
    if found.detail:
        return Bug(found.outcome, (found.detail,), (), needs(command, script))
    also_in = tuple(release for release in target.releases if failure(target, (release, *command[1:]), script))
    return Bug(found.outcome, operators(script), also_in, needs(command, script))
