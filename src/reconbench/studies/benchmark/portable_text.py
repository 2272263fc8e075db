"""Text without the paths of this machine, for results that are passed on to others."""

import os
import re
import tempfile
from pathlib import Path

from reconbench.base.files import is_folder

# An absolute path begins a word, or follows an option such as -I.
_START = r"(?:(?<![\w./~}*)\]-])|(?<=\s-\w))"
_REST = r"""(?:/[^\s/'":;,|&<>()]+)*"""
_ABSOLUTE = re.compile(rf"{_START}(/[\w.+@-]+){_REST}")
_SCRATCH = re.compile(r"reconbench-[0-9a-f]{16}")
_ON_EVERY_MACHINE = "/dev"


def _shortened(path: re.Match[str]) -> str:
    """A pattern of sed or awk may look like a path, but its first part is no folder."""
    if path[1] == _ON_EVERY_MACHINE or not is_folder(path[1]):
        return path[0]
    return f".../{Path(path[0]).name}"


def _inside(folder: str) -> re.Pattern[str]:
    """In a container, the working folder or the home may be the root. That is left alone."""
    return re.compile(rf"{_START}{re.escape(folder)}(?<!/)(?![\w.+@-])({_REST})")


def portable(text: str) -> str:
    """A path in the working folder starts from there. Any other keeps only its last name."""
    if "/" not in text:
        return text
    text = _inside(str(Path.cwd())).sub(r".\1", text)
    # These folders may have spaces in their names, or be named after the user.
    for folder in (tempfile.gettempdir(), os.path.expanduser("~")):  # noqa: PTH111, which never raises
        text = _inside(folder).sub(lambda path: f".../{Path(path[1]).name}", text)
    return _SCRATCH.sub("scratch", _ABSOLUTE.sub(_shortened, text))
