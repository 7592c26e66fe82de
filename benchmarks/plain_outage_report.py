"""The peer of outage_history.py: index, control chart, trend and HTML in a plain script."""

import io
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import optimize, stats


def weight(x, knee, at_knee, ceiling):
    room = ceiling - at_knee
    above = ceiling - room / (1 + 2 * at_knee * (x - knee) / (knee * room))
    return np.where(x <= knee, at_knee * (x / knee) ** 2, above)


def svg(counts, lines):
    figure, axes = plt.subplots(figsize=(8, 3))
    axes.plot(counts.index.to_timestamp(), counts.to_numpy(), "o-")
    for line in lines:
        axes.plot(counts.index.to_timestamp(), np.broadcast_to(line, len(counts)))
    figure.savefig(text := io.StringIO(), format="svg")
    return text.getvalue()


def main(source, target):
    log = pd.read_csv(source, parse_dates=["start", "end"])
    minutes = (log["end"] - log["start"]).dt.total_seconds() / 60
    services = 3 + 3 * (log["e911"] == "yes")
    log["index"] = services * weight(minutes, 30, 1, 2.5) * weight(log["users"], 5e4, 2 / 3, 50 / 3)
    counts = log.groupby(log["start"].dt.to_period("Q")).size()
    mean, total, k = counts.mean(), counts.sum(), len(counts)
    limits = stats.poisson.ppf([0.005, 0.025, 0.975, 0.995], mean) + 0.5
    i = np.arange(1, k + 1)
    z = (i @ counts - total * (k + 1) / 2) / np.sqrt(total * (k**2 - 1) / 12)
    slope = optimize.brentq(
        lambda b: np.average(i, weights=np.exp(b * i)) - i @ counts / total, -1, 1
    )
    fitted = total * np.exp(slope * i) / np.exp(slope * i).sum()
    parts = [
        f"<p>{log['index'].sum():.2f}</p><p>Z = {z}</p>",
        log.nlargest(200, "index").to_html(),
        svg(counts, limits),
        svg(counts, [fitted]),
        counts.to_frame().to_html(),
    ]
    Path(target).write_text("".join(parts))


if __name__ == "__main__":
    main(*sys.argv[1:])
