import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def area():
    """An area that needs 100,000 pairs next year."""
    return pd.DataFrame(
        {
            "routes": [400],
            "assigned_pairs": 2_397_000,
            "available_pairs": 3_000_000,
            "cable_size": 900,
            "growth": 102_000,
            "next_fill": 0.867,
            "size_change": 10.0,
        }
    )


@pytest.fixture
def simulate_routes():
    """Routes, each at a random point of its relief cycle, and what a year really does to them.

    A route is given a new cable if its assigned pairs reach ``relief_fill`` within the year.
    """

    def simulate(rng, shape, relief_fill, last_fill=0.85, identical=False):
        def draw(values):
            return np.full(shape, np.median(values)) if identical else rng.choice(values, shape)

        size = draw([600.0, 900.0, 1200.0])
        available = size * draw([5, 7, 9])
        growth = size * last_fill / draw([3, 4, 5, 6, 7])
        assigned = last_fill * (available - size * rng.uniform(size=shape))
        relieved = assigned + growth >= relief_fill * available
        return {
            "assigned_pairs": assigned,
            "available_pairs": available,
            "cable_size": size,
            "growth": growth,
            "added": relieved * size,
        }

    return simulate


@pytest.fixture
def routes():
    return pd.DataFrame(
        {
            "route": ["Elm", "Oak", "Ash"],
            "assigned_pairs": [1500, 4300, 1400],
            "available_pairs": [2000, 6000, 2000],
            "cable_size": [600, 900, 500],
            "growth": [120, 300, -20],
            "next_fill": [0.8, 0.85, 0.75],
        }
    )


@pytest.fixture
def areas(area):
    """North needs 100,000 pairs next year, and South, with 51,000 more growth, 160,000."""
    south = area.assign(entity="South", growth=153_000)
    return pd.concat([area.assign(entity="North"), south], ignore_index=True)
