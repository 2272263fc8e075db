"""A table as Markdown and as LaTeX, with the special characters of names escaped."""

import re
from collections.abc import Callable, Sequence

import pandas as pd

LOSES = "†"  # follows a value that is significantly worse than the leader's

_MARKDOWN = re.compile(r"[\\`*_|<>&~$!]|\](?=[(\[:])")
_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}"}
    | {"α": r"$\alpha$", "λ": r"$\lambda$", LOSES: r"$^\dagger$", "–": r"\textendash{}"}
)


class Bold(str):
    """The text of a cell that is to be bold."""

    __slots__ = ()


def _rows(table: pd.DataFrame, escaped: Callable[[str], str], bold: str) -> list[list[str]]:
    """`bold` is the markup of a bold cell, with {} for its text."""

    def written(cell: object) -> str:
        text = escaped(" ".join(str(cell).split()))
        return bold.replace("{}", text) if isinstance(cell, Bold) else text

    return [list(map(written, row)) for row in (table.columns, *table.values)]


def _escaped_for_latex(text: str) -> str:
    """LaTeX would join two hyphens into a dash."""
    return re.sub("-(?=-)", "-{}", text.translate(_LATEX))


def _escaped_for_markdown(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", text)


def as_markdown(table: pd.DataFrame, notes: Sequence[str]) -> str:
    head, *body = _rows(table, _escaped_for_markdown, "**{}**")
    rule = ["---"] * len(head)
    lines = [f"| {' | '.join(row)} |" for row in (head, rule, *body)]
    for note in notes:
        lines += ["", _escaped_for_markdown(note)]
    return "\n".join(lines) + "\n"


def as_latex(table: pd.DataFrame, notes: Sequence[str]) -> str:
    """The result needs LaTeX's booktabs package."""
    rows = _rows(table, _escaped_for_latex, r"\textbf{{}}")
    head, *body = (" & ".join(row) + r" \\" for row in rows)
    columns = len(table.columns)
    lines = [rf"\begin{{tabular}}{{{'l' * columns}}}", r"\toprule", head, r"\midrule"]
    lines += [*body, r"\bottomrule"]
    for note in notes:
        text = _escaped_for_latex(note)
        lines.append(rf"\multicolumn{{{columns}}}{{p{{\linewidth}}}}{{{text}}} \\")
    lines.append(r"\end{tabular}")
    return "\n".join(lines) + "\n"


def as_latex_float(table: pd.DataFrame, notes: Sequence[str]) -> str:
    """A floating table with the notes as its caption, so that it is no wider than its columns."""
    caption = _escaped_for_latex(" ".join(notes))
    head = f"\\begin{{table}}\n\\centering\n\\caption{{{caption}}}\n"
    return f"{head}{as_latex(table, ())}\\end{{table}}\n"
