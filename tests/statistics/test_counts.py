import numpy as np
import pytest
from scipy import stats

from relicli.statistics.counts import RenewalCount, Wait


def test_with_exponential_gaps_the_count_is_negative_binomial():
    mean, size = (grid.ravel() for grid in np.meshgrid([1e-3, 0.4, 7, 3e4], [0.02, 1, 50, 1e7]))
    oracle = stats.nbinom(size, size / (size + mean))
    for probability in (0.05, 0.95, 0.9995):
        assert RenewalCount(mean, size).quantile(probability).tolist() == oracle.ppf(probability).tolist()
    assert RenewalCount(mean, size).at_least(1) == pytest.approx(oracle.sf(0), rel=1e-5)


@pytest.mark.parametrize(("shape", "survived", "window"), [(4, 0.1, 0.7), (4, 1.5, 3), (50, 0.8, 1.3), (50, 0.3, 40)])
def test_with_regular_gaps_it_agrees_with_simulation(shape, survived, window):
    gaps = np.random.default_rng(0).gamma(shape, 1 / shape, (20_000, 50))
    times = gaps[gaps[:, 0] > survived].cumsum(axis=1) - survived
    counts = (times <= window).sum(axis=1)
    first = Wait.after(np.array([survived]), np.array([1 / shape]))
    found = RenewalCount(np.array([window]), np.array([1e9]), 1 / shape, first)
    assert (first.mean[0], first.variance[0]) == pytest.approx((times[:, 0].mean(), times[:, 0].var()), rel=0.08)
    assert found.moments()[0][0] == pytest.approx(counts.mean(), rel=0.04)
    assert [found.quantile(each)[0] for each in (0.05, 0.95)] == pytest.approx(np.quantile(counts, [0.05, 0.95]), abs=1)
