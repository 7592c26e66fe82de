"""The batched Cochrane-Orcutt fit beside a loop over statsmodels' GLSAR.

Both fit the same devices to the same tolerance. GLSAR estimates theta by Yule-Walker, so the
coefficients agree closely but not exactly.
"""

import numpy as np
from measure import best_time, show_ratio
from scipy.signal import lfilter
from statsmodels.api import GLSAR

from telrel_faults import cochrane_orcutt

DEVICES, POINTS, ORDER = 10_000, 277, 2
TOLERANCE, MAX_ITERATIONS = 1e-6, 50


def main() -> None:
    random = np.random.default_rng(1)
    x = 100 + lfilter([1], [1, -0.7], random.normal(size=(DEVICES, 2, POINTS)))
    errors = lfilter([1], [1, -0.6, -0.25], random.normal(size=(DEVICES, POINTS)))
    y = 50 + 1.5 * x[:, 0] - 0.8 * x[:, 1] + errors
    designs = np.concatenate([np.ones((DEVICES, 1, POINTS)), x], axis=1).mT.copy()

    def batched() -> np.ndarray:
        fit = cochrane_orcutt(y, x, ORDER, max_iterations=MAX_ITERATIONS, tolerance=TOLERANCE)
        return fit.slopes

    def loop() -> np.ndarray:
        models = (GLSAR(y[device], designs[device], rho=ORDER) for device in range(DEVICES))
        return np.array(
            [m.iterative_fit(MAX_ITERATIONS, rtol=TOLERANCE).params[1:] for m in models]
        )

    ours, slopes = best_time(batched)
    theirs, peer_slopes = best_time(loop, repeats=2)
    detail = (
        f"{DEVICES:,} devices of {POINTS} points; {1e6 * ours / DEVICES:.1f} µs a fit against "
        f"{1e6 * theirs / DEVICES:,.0f} µs; slopes within {np.abs(slopes - peer_slopes).max():.4f}"
    )
    show_ratio("GLSAR loop / batched fit", theirs / ours, detail, at_least=50)


if __name__ == "__main__":
    main()
