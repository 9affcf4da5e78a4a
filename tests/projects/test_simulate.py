"""Simulation against a plain scheduler on the same draws, closed forms and NumPy's samplers."""

import numpy as np
import pytest
from scipy import stats

import robustfast as rf
from robustfast.paths import Sampling
from robustfast.projects._problem import project_sampler
from robustfast_kernels.risk import draws
from robustfast_kernels.runtime.jit import kernel
from robustfast_kernels.runtime.random import random_word
from testbed import instances
from testbed.enumeration.projects import longest_chains, total_floats
from tests.projects.cases import drawn, project_of


@kernel
def block_of(given, block):
    shares = np.empty(draws.BLOCK * len(given.peaks), np.float32)
    draws.draw_block(given, block, np.empty(3 * draws.GENERATORS, np.uint64), shares)
    return shares.reshape(-1, draws.BLOCK)


@kernel
def word_of(seed, number):
    return random_word(seed, number)


def durations_of(project, samples, distribution="auto", correlation=0.0):
    """The durations that `simulate` draws, with a row for each scenario."""
    sampler = project_sampler(project)
    given = sampler._distributions(Sampling(samples, distribution, correlation, 0))[0]
    shares = np.zeros((len(project.lower), samples))
    blocks = [block_of(given, block) for block in range(-(-samples // draws.BLOCK))]
    shares[sampler.drawn] = np.hstack(blocks)[:, :samples]
    return project.lower + shares.T * (project.upper - project.lower)


def apart(count, peak=None):
    likely = None if peak is None else [peak] * count
    return rf.Project(range(count), [[]] * count, [0] * count, [1] * count, likely=likely)


@pytest.mark.parametrize("pauses", [True, False])
def test_every_output_matches_a_scheduler_on_the_same_draws(pauses):
    for links, lower, upper, floors in map(drawn, range(60)):
        project = project_of(links, lower, upper, floors, pauses, likely=lower)
        run, durations = rf.simulate(project, 70), durations_of(project, 70)
        lengths = [longest_chains(links, own, pauses, floors)[0] for own in durations.tolist()]
        floats = np.array([total_floats(links, own, pauses, floors) for own in durations.tolist()])
        np.testing.assert_allclose(run.lengths, lengths, rtol=1e-14)
        assert run.criticality.tolist() == (floats < 1e-12).mean(axis=0).tolist()
        for own, sensitivity in zip(durations.T, run.sensitivity, strict=True):
            varies = np.ptp(own) > 0 and np.ptp(lengths) > 1e-12
            expected = np.corrcoef(own, lengths)[0, 1] if varies else 0
            assert sensitivity == pytest.approx(expected, abs=1e-4)


def test_the_watched_chain_is_counted_where_all_of_it_is_critical():
    for links, lower, upper, _ in (drawn(seed, ["FS"]) for seed in range(40)):
        project = project_of(links, lower, upper, None)
        chain = rf.robust_critical_path(project)
        run = rf.simulate(project, 100, chain=chain)
        own = durations_of(project, 100)[:, chain.activities].sum(axis=1)
        assert run.chain_criticality == np.mean(own > run.lengths - 1e-12)


def test_the_generator_is_numpys_sfc64():
    seed = project_sampler(apart(5))._distributions(Sampling(1, "uniform", 0, 0))[0].seed
    state = [word_of(seed, part * draws.GENERATORS + 1) for part in range(3)]
    generator = np.random.SFC64()
    generator.state |= {"state": {"state": np.array([*state, 0], np.uint64)}}
    expected = (generator.random_raw(5).view(np.uint32) % 2**23 + 0.5) / 2**23
    order = project_sampler(apart(5)).drawn
    assert durations_of(apart(5), 64)[2:4, order].T.ravel().tolist() == expected.tolist()


def closed_form(distribution, peak):
    forms = {"triangular": stats.triang(peak), "pert": stats.beta(1 + 4 * peak, 5 - 4 * peak)}
    return forms.get(distribution, stats.uniform())


@pytest.mark.parametrize("peak", [0, 0.03, 0.5, 0.8, 1])
@pytest.mark.parametrize("distribution", ["triangular", "pert", "uniform"])
def test_each_draw_is_the_closed_forms_quantile(distribution, peak):
    project = apart(50, peak)
    exact = closed_form(distribution, peak).ppf(durations_of(project, 2000, "uniform"))
    for correlation in (0, 1e-30):  # with any correlation, a draw goes by way of its normal score
        own = durations_of(project, 2000, distribution, correlation)
        np.testing.assert_allclose(own, exact, atol=3e-5)
        assert 0 <= own.min() <= own.max() <= 1


@pytest.mark.parametrize("correlation", [0, 0.3, 0.8, 1])
@pytest.mark.parametrize("distribution", ["triangular", "pert", "uniform"])
def test_a_correlation_is_between_ranks_and_keeps_the_distributions(distribution, correlation):
    own = durations_of(apart(3, 0.2), 40_000, distribution, correlation)
    between = stats.spearmanr(own).statistic[np.triu_indices(3, 1)]
    np.testing.assert_allclose(between, correlation, atol=0.02)
    assert stats.kstest(own[:, 1], closed_form(distribution, 0.2).cdf).pvalue > 1e-3


@pytest.mark.parametrize("distribution", ["triangular", "pert", "uniform"])
def test_a_networks_finish_is_distributed_as_with_numpys_sampler(distribution):
    project, random, shape = instances.project(40, span=6), np.random.default_rng(1), (20_000, 40)
    peaks = (project.likely - project.lower) / (project.upper - project.lower)
    shares = {
        "triangular": random.triangular(0, peaks, 1, shape),
        "pert": random.beta(1 + 4 * peaks, 5 - 4 * peaks, shape),
        "uniform": random.random(shape),
    }[distribution]
    finish = project.lower + shares * (project.upper - project.lower)
    for later, links in enumerate(project.predecessors):
        finish[:, later] += finish[:, [link.activity for link in links]].max(axis=1, initial=0)
    run = rf.simulate(project, 20_000, distribution=distribution)
    assert stats.ks_2samp(run.lengths, finish.max(axis=1)).pvalue > 1e-3


def test_the_largest_of_uniform_durations_has_its_closed_form_and_its_stated_error():
    runs = [rf.simulate(apart(4), 4000, seed=seed) for seed in range(200)]
    errors = [(run.quantile(0.8) - 0.8**0.25) / run.quantile_error(0.8) for run in runs]
    assert (np.mean(errors), np.std(errors)) == pytest.approx((0, 1), abs=0.2)
    assert np.mean([run.probability(0.9) for run in runs]) == pytest.approx(0.9**4, abs=0.002)
    assert np.mean([run.criticality for run in runs], axis=0) == pytest.approx(
        [0.25] * 4, abs=0.002
    )


def test_one_seed_gives_one_answer_on_any_number_of_threads():
    project = instances.project(300)
    one, *others = (rf.simulate(project, 20_001, correlation=0.2, workers=n) for n in (1, 2, 7))
    assert all(one == other for other in others)
    assert one != rf.simulate(project, 20_001, correlation=0.2, seed=1)


def test_fixed_durations_give_one_length_and_all_ties_count():
    durations = [0.1, 0.2, 0.3, 0.29]
    run = rf.simulate(rf.Project(range(4), [[], [0], [], []], durations, durations), 100)
    assert (run.mean, run.std, run.probability(0.3)) == (0.1 + 0.2, 0, 1)
    assert (run.criticality.tolist(), run.sensitivity.tolist()) == ([1, 1, 1, 0], [0] * 4)


def test_auto_is_triangular_just_where_a_likely_duration_was_given():
    project = rf.Project("A B".split(), [[], []], [0, 0], [1, 1], likely=[0, None])
    assert durations_of(project, 20_000).mean(axis=0) == pytest.approx([1 / 3, 1 / 2], abs=0.01)
    run = rf.simulate(project)
    assert (run.distribution, run.notes) == (
        "auto",
        ['Ranges that have no likely duration are spread evenly: "B".'],
    )
    names = [rf.simulate(apart(1, peak), 1).distribution for peak in (None, 0.5)]
    assert names == ["uniform", "triangular"]


def test_a_graphs_arcs_are_its_activities():
    tails, heads = "s s a a x".split(), "a t t t a".split()
    graph = rf.IntervalGraph(tails, heads, [0, 1.5, 1, 1, 9], [1, 1.5, 1, 1, 9], "s", "t")
    run = rf.simulate(graph, 40_000, chain=rf.minmax_regret_path(graph))
    assert run.criticality == pytest.approx([0.5, 0.5, 0.5, 0.5, 0], abs=0.01)
    assert (run.mean, run.chain_criticality) == pytest.approx((1.625, 0.5), abs=0.01)
    rf.verify(graph, run)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"samples": 0}, "samples is 0"),
        ({"samples": 10**13}, "samples=10000000000000 would take 240,000 GB"),
        ({"correlation": 1.1}, "correlation is 1.1, but must be a number, from 0 to 1"),
        ({"correlation": float("nan")}, "correlation is nan"),
        ({"distribution": "normal"}, "one of: auto, triangular, pert, uniform"),
        ({"chain": ["A"]}, "Expected a CriticalPath"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(rf.InputError, match=message):
        rf.simulate(apart(2), **options)


def test_bad_questions_are_refused():
    run = rf.simulate(apart(2), 10)
    with pytest.raises(rf.InputError, match="q is 80, but must be a number from 0 to 1"):
        run.quantile(80)
    with pytest.raises(rf.InputError, match="limit is nan"):
        run.probability(np.nan)
    with pytest.raises(rf.CycleError, match="A simulation needs a graph with no cycle"):
        rf.simulate(instances.streets(3))
