"""A table as Markdown and as LaTeX, in which users' text stays text."""

import re

import pandas as pd

_MARKDOWN = re.compile(r"[\\`*_|<>&~$!]|\](?=[(\[:])")
_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}"}
    | {"α": r"$\alpha$", "λ": r"$\lambda$"}
)


def _rows(table: pd.DataFrame) -> list[list[str]]:
    return [[" ".join(str(cell).split()) for cell in row] for row in (table.columns, *table.values)]


def as_markdown(table: pd.DataFrame, note: str) -> str:
    head, *body = ([_MARKDOWN.sub(r"\\\g<0>", cell) for cell in row] for row in _rows(table))
    lines = (f"| {' | '.join(row)} |\n" for row in (head, ["---"] * len(head), *body))
    return "".join(lines) + (note and "\n" + _MARKDOWN.sub(r"\\\g<0>", note) + "\n")


def as_latex(table: pd.DataFrame, note: str) -> str:
    """It needs the booktabs package."""
    head, *body = (" & ".join(c.translate(_LATEX) for c in row) + r" \\" for row in _rows(table))
    lines = [rf"\begin{{tabular}}{{{'l' * table.shape[1]}}}", r"\toprule", head, r"\midrule", *body]
    foot = rf"\multicolumn{{{table.shape[1]}}}{{l}}{{{note.translate(_LATEX)}}}"
    return "\n".join([*lines, r"\bottomrule", *([foot] if note else []), r"\end{tabular}", ""])
