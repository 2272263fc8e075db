"""Shell commands with placeholders: checking them and filling them."""

import re
import shlex
import subprocess
from collections.abc import Mapping

from reconbench.base.errors import InputError

PLACEHOLDERS = (
    "input",
    "output",
    "species_tree",
    "map",
    "threads",
    "seed",
    "family",
    "tree",
    "sample",
    "phylip",
    "nexus",
    "folder",
    "families",
)
FOR_ONE_FAMILY = ("family", "input", "map", "tree", "sample", "phylip", "nexus")

_PLACEHOLDER = re.compile(r"(?<!\$)\{(\w+)\}")  # ${name} is the shell's
# An escaped character, a quote, a bracket or a placeholder.
_TOKEN = re.compile(rf"""\\[^{{]|\$\(|[()'"`]|{_PLACEHOLDER.pattern}""", re.DOTALL)
# The text that `sh -c` or `eval` would read as code.
_SECOND_SHELL = re.compile(r"""(?:\b(?:ba|da|k|z)?sh\s+-\w*c|\beval)\s+('[^']*'|"[^"]*"|.*)""")
# In a script of any language, such text can neither end a string nor start a command.
_HARMLESS = re.compile(r"[\w ./+:,=-]+")
_SHELL = r"(?:\b(?:ba|da|k|z)?sh|\bsource|(?<!\S)\.)"


def placeholders(template: str) -> list[str]:
    return _PLACEHOLDER.findall(template)


def is_plain(value: str) -> bool:
    """Whether the shell takes it for one word, as it is, wherever it stands."""
    return bool(re.fullmatch(r"[\w./+-]+", value))


def check_placeholders(template: str, key: str) -> None:
    if unknown := [name for name in placeholders(template) if name not in PLACEHOLDERS]:
        raise InputError(
            f"{{{unknown[0]}}} is not a placeholder.",
            f"Choose from {', '.join(PLACEHOLDERS)}. If the braces belong to the command, put a "
            "space inside them.",
            place=key,
        )


def check_template(template: str, key: str) -> None:
    check_placeholders(template, key)
    try:
        shlex.split(template)
    except ValueError as error:
        raise InputError(f"the shell cannot read this command: {error}", place=key) from None


def for_second_shell(template: str) -> str:
    """The parts of a command that `sh -c` or `eval` would read as code."""
    return "".join(_SECOND_SHELL.findall(template))


def is_harmless(value: str) -> bool:
    return bool(_HARMLESS.fullmatch(value))


def check_family(template: str, family: str, key: str) -> None:
    """Refuse to put a name where a second shell would read it as code."""
    if not is_plain(family) and "{family}" in for_second_shell(template):
        raise InputError(
            f"a second shell would run the name {family!r} as code.",
            'Write "$RECONBENCH_FAMILY" there, in place of {family}.',
            place=key,
        )


def is_shell_script(name: str, text: str, command: str) -> bool:
    """Whether a file that is written for this command will be run by a shell."""
    run_by_shell = rf"""{_SHELL}\s+(?:-\w+\s+)*["']?(?:\S*/)?{re.escape(name)}(?![\w.])"""
    has_shebang = re.match(r"#!.*\b(?:ba|da|k|z)?sh\b", text)
    return bool(name.endswith((".sh", ".bash")) or has_shebang or re.search(run_by_shell, command))


def check_family_in_file(name: str, text: str, command: str, family: str, key: str) -> None:
    """Only a shell script can be filled safely with any name. Another file may be a script too."""
    if is_shell_script(name, text, command):
        check_family(text, family, key)
    elif "family" in placeholders(text) and not is_harmless(family):
        raise InputError(
            f"the name {family!r} could be run as code if it were written into {name}.",
            "Rename the family, or read its name from the variable RECONBENCH_FAMILY.",
            place=key,
        )


def require_program(template: str, key: str) -> None:
    """Refuse a command whose first word the shell does not know."""
    program = next((word for word in shlex.split(template) if "=" not in word), "")
    if not re.fullmatch(r"[\w./+ -]+", program):  # shell syntax; left for the run to find out
        return
    lookup = ["bash", "-c", 'command -v -- "$1"', "-", program]
    if subprocess.run(lookup, capture_output=True).returncode:
        raise InputError(
            f"the shell cannot find {program}.", "Install it, or give its path.", place=key
        )


def variable(placeholder: str) -> str:
    return f"RECONBENCH_{placeholder.upper()}"


def given_values(template: str) -> list[str]:
    """The placeholders that a command asks for, in braces or by their variables."""
    return [n for n in PLACEHOLDERS if n in placeholders(template) or variable(n) in template]


def _expansion(placeholder: str, inside: str) -> str:
    """The placeholder's variable, quoted so that it is one word inside this kind of quote."""
    expansion = f"${{{variable(placeholder)}}}"
    if inside == '"':
        return expansion
    if inside == "'":  # nothing is expanded in single quotes, so close them and open them again
        return f"'\"{expansion}\"'"
    return f'"{expansion}"'


def fill(template: str, values: Mapping[str, str]) -> str:
    """Fill in a command, for a shell that has each value in the placeholder's `variable`.

    A value with special characters is never pasted in. The shell expands its variable instead,
    which cannot run code. The quotes are tracked only so that the value stays one word. A
    placeholder with no value is left as it is.
    """
    opened = [""]  # the quotes and brackets that are open, with the innermost last

    def replace(token: re.Match[str]) -> str:
        text, name, inside = token[0], token[1], opened[-1]
        if name and name not in values:
            return text
        if name and is_plain(values[name]):
            return values[name]
        if name:
            return _expansion(name, inside)
        if inside == "'":
            if text[-1] == "'":  # a backslash escapes nothing here
                opened.pop()
        elif text == {"(": ")", "$(": ")"}.get(inside, inside):
            opened.pop()
        elif text in ("$(", "`") or (inside != '"' and text in "('\""):
            opened.append(text)
        return text

    return _TOKEN.sub(replace, template)


def fill_text(template: str, values: Mapping[str, str]) -> str:
    """Fill in text that no shell will read. A placeholder with no value is left as it is."""
    return _PLACEHOLDER.sub(lambda found: values.get(found[1], found[0]), template)
