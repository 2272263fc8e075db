"""Run the named benchmarks, or all but the two longest. Writes a table and a plot of the results.

make bench
make bench BENCH="lrf workflow"
"""

import json
import logging
import os
import sys

import everyday
import peers
import plain_families
import real_results
import scaling
import stored_results
import whole_workflow
from measuring import OUTPUT, Result

import standard
from reconbench.base.kernels import use_compiled
from reconbench.reporting.style import PALETTE, label_log_axis, new_figure, save_figure

BENCHMARKS = {
    function.__name__: function
    for function in (
        *(everyday.first_call, everyday.scoring, everyday.families, everyday.release),
        *(everyday.one_tree, plain_families.plain_score, plain_families.plain_memory),
        *(everyday.reconciling, peers.lrf, peers.elrf, peers.plr, peers.rf),
        *(standard.matching, standard.quartets, standard.lengths),
        *(scaling.million, scaling.threads, scaling.streaming),
        *(real_results.first_score, real_results.ale, real_results.genomes),
        *(real_results.alerax, stored_results.stored),
        *(real_results.bootstraps, real_results.orthofinder, real_results.many_methods),
        *(real_results.correction, whole_workflow.setup, whole_workflow.overhead),
        whole_workflow.data_sets,
        *(whole_workflow.large_overhead, whole_workflow.workflow),
    )
}
ON_REQUEST = ("large_overhead", "workflow")  # each takes ten minutes


def amount(value: float, unit: str) -> str:
    if unit == "s" and value < 1:
        value, unit = (value * 1e3, "ms") if value >= 1e-3 else (value * 1e6, "µs")
    return f"{float(f'{value:.3g}'):,g} {unit}"


def ratio_text(result: Result) -> str:
    return amount(result.ratio, "× faster" if result.is_speedup else "×").replace(" ×", "×")


def table_row(result: Result) -> str:
    target = f"{'at least' if result.is_speedup else 'at most'} {result.target:,g}×"
    cells = (
        result.work,
        amount(result.ours, result.unit),
        result.against,
        amount(result.theirs, result.unit),
        ratio_text(result),
        target if result.margin >= 1 else f"{target}: **missed**",
    )
    return f"| {' | '.join(cells)} |"


def plot(results: list[Result]) -> None:
    figure = new_figure(8.5, 1.2 + 0.27 * len(results))
    axes = figure.subplots()
    for row, result in enumerate(results):
        colour = PALETTE[0] if result.margin >= 1 else PALETTE[1]
        axes.plot([1, result.margin], [row, row], color=colour, marker="o", markevery=[1])
        place = (max(result.margin, 1), row)
        axes.annotate(ratio_text(result), place, (6, 0), textcoords="offset points", va="center")
    axes.axvline(1, color="black", linewidth=0.8)
    axes.set_yticks(
        range(len(results)), [f"{r.work} / {r.against}".replace("`", "") for r in results]
    )
    margins = [result.margin for result in results]
    axes.set(xscale="log", xlim=(min(*margins, 1) / 1.2, max(*margins, 2) * 3))
    axes.set(xlabel="Times better than the target", ylim=(len(results) - 0.5, -0.5))
    axes.set_xticks([tick for tick in (0.5, 1, 2, 5, 10, 20) if tick > axes.get_xlim()[0]])
    label_log_axis(axes.xaxis)
    save_figure(figure, OUTPUT / "benchmarks")


def main(names: list[str]) -> None:
    if unknown := set(names) - set(BENCHMARKS):
        raise SystemExit(f"No benchmark {unknown.pop()!r}. Choose from {', '.join(BENCHMARKS)}.")
    os.environ["RAYON_NUM_THREADS"] = "2"  # rapidtrees gets as many threads as reconbench
    use_compiled()
    logging.disable()
    OUTPUT.mkdir(parents=True, exist_ok=True)
    for name in names or [name for name in BENCHMARKS if name not in ON_REQUEST]:
        measured = []
        for result in BENCHMARKS[name]():
            print(table_row(result), flush=True)
            measured.append(result)
        (OUTPUT / f"{name}.json").write_text(json.dumps(measured))
    saved = [path for name in BENCHMARKS if (path := OUTPUT / f"{name}.json").exists()]
    results = [Result(*fields) for path in saved for fields in json.loads(path.read_text())]
    header = ["| work | reconbench | against | which takes | ratio | target |", "| --- " * 6 + "|"]
    (OUTPUT / "benchmarks.md").write_text("\n".join([*header, *map(table_row, results), ""]))
    if results:
        plot(results)
    print(f"The table and the plot are in {OUTPUT}")


if __name__ == "__main__":
    main(sys.argv[1:])
