"""The benchmark's jobs are sized by their work."""

from reconbench.pipeline.config import load_config
from reconbench.studies.benchmark.design import Design


def sizes(**section):
    return [len(batch) for batch in Design(load_config({"benchmark": section})).batches.values()]


def test_more_work_for_a_family_means_fewer_families_in_a_job():
    usual, *_ = sizes(families=200)
    assert sizes(families=200, species=80)[0] < usual < sizes(families=200, species=10)[0]
    assert sizes(families=200, methods=[{"name": "m", "tree_builder": "cat {input}"}])[0] < usual


def test_more_families_leave_the_full_batches_and_get_longer_jobs():
    few, many = sizes(families=120), sizes(families=1000)
    assert many[: len(few) - 1] == few[:-1] and max(many) > few[0] and sum(many) == 1000


def test_a_number_is_taken_as_it_is():
    assert sizes(families=10, batch_size=4) == [4, 4, 2]
