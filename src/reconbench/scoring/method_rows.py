"""The rows that one method's answer adds to the tables."""

from reconbench.base.errors import InputError, notice
from reconbench.scoring.answers import Answer, Candidate
from reconbench.scoring.authorship import added_for
from reconbench.scoring.measuring import Measured, sees_root
from reconbench.scoring.own_support import CLADE, OF_CLADES, may_have_supports
from reconbench.scoring.rows import DistanceRow, Results, SampleRow, ShapeRow, TreeRow
from reconbench.scoring.settings import ScoringSettings
from reconbench.scoring.support import support_rows


class MethodRows:
    def __init__(self, family: str, method: str, answer: Answer, settings: ScoringSettings) -> None:
        self._family = family
        self._method = method
        self._answer = answer
        self._settings = settings
        self._rooted = settings.is_rooted(answer.reference)

    def add_scores(self, measured: Measured, results: Results) -> None:
        family, method, answer = self._family, self._method, self._answer
        reference = answer.reference
        genes = len(reference.tree.leaves)
        shared, true, inferred = measured.clade_counts
        results.shapes.append(
            ShapeRow(
                family=family,
                method=method,
                shared=shared,
                true=true,
                inferred=inferred,
                possible=genes - (2 if self._rooted else 3),
                own_events=answer.authorship.has_own_events,
            )
        )
        trees = len(answer.sample)
        for measure, by_summary in zip(self._settings.measures, measured.values, strict=True):
            metric = measure.metric
            value = by_summary[answer.chosen]
            rooted = sees_root(metric, self._rooted)
            is_of_loci = reference.truth_for(metric) is not reference.topology
            results.distances.append(
                DistanceRow(
                    family=family,
                    method=method,
                    leaves=genes,
                    metric=metric.name,
                    parameter=measure.parameter,
                    rooting="rooted" if rooted else "unrooted",
                    value=value.value,
                    matched=value.matched,
                    out_of=value.out_of,
                    trees=trees,
                    normalized="normalize" in measure.options,
                    reference="locus_tree" if is_of_loci else "gene_tree",
                    added=added_for(answer.authorship, metric.name, measure.parameter, rooted),
                    true=value.true,
                    inferred=value.inferred,
                )
            )
            if trees > 1:
                results.samples.extend(
                    SampleRow(
                        family=family,
                        method=method,
                        metric=metric.name,
                        parameter=measure.parameter,
                        sample=summary,
                        value=own.value,
                        matched=own.matched,
                        out_of=own.out_of,
                    )
                    for summary, own in by_summary.items()
                )

    def add_support(self, candidate: Candidate, results: Results) -> None:
        reference, sample = self._answer.reference, self._answer.sample.trees
        start = candidate.starting_tree
        try:
            rows = list(
                support_rows(self._family, self._method, reference, sample, self._rooted, start)
            )
        except InputError as error:
            text = f"the calibration of the support was not tested, because {error.cause}"
            notice("support_not_judged", text)
            return
        if kind := candidate.kind_of_support:
            rows = [row._replace(kind=kind) if row.kind == CLADE else row for row in rows]
        if not may_have_supports(candidate.source.conventions.program):
            rows = [row for row in rows if row.kind not in OF_CLADES]
        results.support.extend(rows)

    def add_trees(self, results: Results) -> None:
        reference = self._answer.reference
        row = TreeRow(
            family=self._family,
            method=self._method,
            reference_tree=reference.tree.to_nhx() if reference.is_known else "",
            inferred_tree=self._answer.central.to_nhx(),
        )
        results.trees.append(row)
