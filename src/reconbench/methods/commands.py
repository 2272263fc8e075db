"""Shell commands with placeholders: checking them, filling them, and the files that they name."""

import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Iterator, Mapping
from pathlib import Path

from reconbench.errors import InputError
from reconbench.files import is_file

PLACEHOLDERS = (
    *("input", "output", "species_tree", "map", "threads", "seed", "family"),
    *("tree", "phylip", "folder"),
)

_PLACEHOLDER = re.compile(r"(?<!\$)\{(\w+)\}")  # ${name} is the shell's
_TOKEN = re.compile(rf"""\\[^{{]|\$\(|[()'"`]|{_PLACEHOLDER.pattern}""", re.DOTALL)
_SECOND_SHELL = re.compile(r"""(?:\b(?:ba|da|k|z)?sh\s+-\w*c|\beval)\s+('[^']*'|"[^"]*"|.*)""")
_SCRIPT_NAME = re.compile(rb"[\w./+-]+\.(?:py|sh|R|pl|rb|jl|jar)\b|(?<=import )\w+|(?<=from )\w+")
_MAX_SCRIPT_BYTES = 2**20


def placeholders(template: str) -> list[str]:
    return _PLACEHOLDER.findall(template)


def is_plain(value: str) -> bool:
    """Whether the shell takes it for one word, as it is, wherever it stands."""
    return bool(re.fullmatch(r"[\w./+-]+", value))


def check_placeholders(template: str, key: str) -> None:
    if unknown := [name for name in placeholders(template) if name not in PLACEHOLDERS]:
        raise InputError(
            f"{{{unknown[0]}}} is no placeholder.",
            f"Choose from {', '.join(PLACEHOLDERS)}, or put a space inside braces that are the "
            "command's own.",
            place=key,
        )


def check_template(template: str, key: str) -> None:
    check_placeholders(template, key)
    try:
        shlex.split(template)
    except ValueError as error:
        raise InputError(f"the shell cannot read this command: {error}", place=key) from None


def check_family(template: str, family: str, key: str) -> None:
    """Refuse to put a name where a second shell would read it as code."""
    if not is_plain(family) and "{family}" in "".join(_SECOND_SHELL.findall(template)):
        raise InputError(
            f"a second shell would run the name {family!r} as code; there, write "
            '"$RECONBENCH_FAMILY" for {family}.',
            place=key,
        )


def require_program(template: str, key: str) -> None:
    """Refuse a command whose first word the shell does not know."""
    program = next((word for word in shlex.split(template) if "=" not in word), "")
    if not re.fullmatch(r"[\w./+ -]+", program):  # shell syntax; left for the run to find out
        return
    lookup = ["bash", "-c", 'command -v -- "$1"', "-", program]
    if subprocess.run(lookup, capture_output=True).returncode:
        raise InputError(f"cannot find {program}.", "Install it, or give its path.", place=key)


def variable(placeholder: str) -> str:
    return f"RECONBENCH_{placeholder.upper()}"


def given_values(template: str) -> list[str]:
    """The placeholders that a command asks for, in braces or by their variables."""
    return [n for n in PLACEHOLDERS if n in placeholders(template) or variable(n) in template]


def fill(template: str, values: Mapping[str, str]) -> str:
    """The command, for a shell that has each value in the placeholder's `variable`.

    A value with special characters is never pasted in: the shell expands its variable, which
    runs nothing. Quotes are followed only so that it stays one word.
    """
    opened = [""]

    def replace(token: re.Match[str]) -> str:
        text, name, inside = token[0], token[1], opened[-1]
        if name and is_plain(values[name]):
            return values[name]
        if name:
            expansion = f"${{{variable(name)}}}"
            return {'"': expansion, "'": f"'\"{expansion}\"'"}.get(inside, f'"{expansion}"')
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
    """For what no shell reads."""
    return _PLACEHOLDER.sub(lambda found: values[found[1]], template)


def named_files(template: str, family: str) -> dict[str, Path]:
    """The programs and files that a command reads, as far as its words show, by those words.

    Scripts and Python modules that those scripts name count too. Files that it redirects to,
    and logs, do not: it changes them itself.
    """
    found = dict(_named_in_command(template, family))
    scripts = [path for word, path in found.items() if Path(word) == path]
    for script in scripts:  # the list grows as it is read
        for path in _named_in_script(script):
            if path.resolve() not in map(Path.resolve, found.values()):
                found[str(path)] = path
                scripts.append(path)
    return found


def _named_in_command(template: str, family: str) -> Iterator[tuple[str, Path]]:
    lexer = shlex.shlex(template.replace("\n", " ; "), posix=True, punctuation_chars=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    before = ";"
    for word in lexer:
        starts_command = before[-1:] in ";&|(" or "=" in before
        redirected, before = ">" in before, word
        if redirected or word.endswith(".log"):
            continue
        word = word.replace("{family}", family)
        for name in (word, word.partition("=")[2], *word.split()):
            if is_file(path := _expanded(name)):
                yield str(path), path
        if starts_command and "/" not in word and (program := shutil.which(word)):
            yield word, Path(program)


def _named_in_script(script: Path) -> Iterator[Path]:
    try:
        text = script.read_bytes() if script.stat().st_size <= _MAX_SCRIPT_BYTES else b""
    except OSError:
        return
    for name in [] if b"\0" in text else map(bytes.decode, _SCRIPT_NAME.findall(text)):
        name = name if "." in name else f"{name}.py"
        yield from filter(is_file, (Path(name), script.parent / name.lstrip("/")))


def _expanded(word: str) -> Path:
    return Path(os.path.expanduser(os.path.expandvars(word)))  # noqa: PTH111, which never raises
