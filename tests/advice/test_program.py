"""The way to the solver, judged by trying every answer."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

from analytics.advice.program import Program


@pytest.mark.parametrize("seed", range(20))
def test_the_cheapest_answer_is_found_or_none(seed):
    random, program = np.random.default_rng(seed), Program()
    cost, factors = random.normal(size=5), random.integers(-3, 4, (2, 3, 5))
    least = random.integers(-4, 9, 3)
    variables = program.variables(5, most=2, cost=cost, whole=True)
    program.variables(1, most=1)  # in no row
    rows = program.rows(3, least, least + 4)
    for part in factors:  # terms of one cell add up
        program.put(rows[:, None], variables, part)
    answers = np.array(list(product(range(3), repeat=5)))
    sums = answers @ factors.sum(axis=0).T
    allowed = answers[((sums >= least) & (sums <= least + 4)).all(axis=1)]
    found = program.solve(60, gap=0)
    if len(allowed):
        assert found[variables] == approx(allowed[(allowed @ cost).argmin()])
    else:
        assert found is None
