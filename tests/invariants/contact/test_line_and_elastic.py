"""The line model against the elastic one, which solves the same problem more finely."""

import pytest
from load_models import misses
from seeded_designs import usual_design, working_cases

import bevelsim


@pytest.mark.parametrize("seed", [0, 5])
@pytest.mark.slow
def test_line_follows_elastic_on_other_designs(seed):
    """`python studies/load_models.py spread` runs all twelve."""
    gears = usual_design(seed)
    for case in working_cases(seed, gears):
        te, lag, flank = misses(
            *(bevelsim.analyze(gears, model=model, **case) for model in ("line", "elastic"))
        )
        assert abs(te) < 0.015 and abs(lag) < 0.03 and abs(flank) < 0.08
