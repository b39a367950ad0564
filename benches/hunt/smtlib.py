"""Reads SMT-LIB scripts as lists of tokens, and restates the last query so that any solver can judge it."""

import re

Form = list[str]

TOKEN = re.compile(r';[^\n]*|("(?:[^"]|"")*"|\|[^|]*\||[()]|[^\s()";|]+)')
QUERIES = ("check-sat", "check-sat-assuming", "check-sat-using")
OLD_NAMES = {
    "str.in.re": "str.in_re",
    "str.to.re": "str.to_re",
    "str.to.int": "str.to_int",
    "int.to.str": "str.from_int",
    "re.nostr": "re.none",
    "re.complement": "re.comp",
}


def forms(words: list[str]) -> list[Form]:
    """The top-level S-expressions."""
    found: list[Form] = []
    depth = 0
    for word in words:
        if depth <= 0:
            found.append([])
            depth = 0
        found[-1].append(word)
        depth += (word == "(") - (word == ")")
    return found


def parse(text: str) -> list[Form]:
    return forms([token for token in TOKEN.findall(text) if token])


def head(form: Form) -> str:
    return form[1] if len(form) > 1 else ""


def show(script: list[Form]) -> str:
    return "".join(" ".join(form) + "\n" for form in script)


def count_queries(script: list[Form]) -> int:
    return sum(head(form) in QUERIES for form in script)


def up_to_last_query(script: list[Form]) -> list[Form]:
    """Without the status label too, on which a solver that disagrees may abort."""
    end = max((index + 1 for index, form in enumerate(script) if head(form) in QUERIES), default=len(script))
    return [form for form in script[:end] if form[1:3] != ["set-info", ":status"]]


def plain(script: list[Form]) -> list[Form]:
    """The logic, declarations and assertions in force at the last query, with its assumptions asserted."""
    script = up_to_last_query(script)
    logic: list[Form] = []
    # Each with the level whose end removes it; global declarations are at -1.
    in_force: list[tuple[int, Form]] = []
    level, is_global = 0, False
    for form in script:
        name = head(form)
        if name in ("push", "pop"):
            count = int(form[2]) if len(form) > 2 and form[2].isdecimal() else 1
            level = level + count if name == "push" else max(0, level - count)
            in_force = [entry for entry in in_force if entry[0] <= level]
        elif name == "reset":
            logic, in_force, level, is_global = [], [], 0, False
        elif name == "reset-assertions":
            # Z3 keeps the outermost declarations, against the standard, so scripts may use them still.
            in_force, level = [(at, kept) for at, kept in in_force if at <= 0 and head(kept) != "assert"], 0
        elif name == "set-logic":
            logic = [form]
        elif form[1:3] in (["set-option", ":global-declarations"], ["set-option", ":global-decls"]):
            is_global = form[3:4] == ["true"]
        elif name == "assert" or name.startswith(("declare-", "define-")):
            in_force.append((-1 if is_global and name != "assert" else level, form))
    assumed = forms(script[-1][3:-2]) if script and head(script[-1]) == "check-sat-assuming" else []
    commands = [*logic, *(form for _, form in in_force), *(["(", "assert", *term, ")"] for term in assumed)]
    return [[OLD_NAMES.get(word, word) for word in form] for form in [*commands, ["(", "check-sat", ")"]]]


def with_model(query: list[Form], model: str) -> list[Form] | None:
    """The query with the model's definitions in the place of its declarations, if the model has any."""
    printed = parse(model)
    entries = [entry for entry in forms(printed[0][1:-1]) if head(entry) == "define-fun"] if printed else []
    # Elements of uninterpreted sorts and a solver's helper functions cannot be read back, so those stay open.
    values = {
        entry[2].strip("|"): entry
        for entry in entries
        if not any("!val!" in word or word.startswith(("k!", "@")) for word in entry)
    }
    declarations = ("declare-fun", "declare-const")
    fixed = [values.get(form[2].strip("|"), form) if head(form) in declarations else form for form in query]
    return fixed if fixed != query else None
