"""The spares that remove most risk for a sum of money.

Marginal analysis takes spares in order of risk removed for the price. That is optimal but for
the spares near the last one that it can afford, so a dynamic programme chooses again among the
lines near that margin. On a short list those are all the lines, and the answer is exact.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from telrel_spares.formulas.risk_models import Array, RiskModel
from telrel_spares.formulas.transfers import Counts, sums_before

Mask = NDArray[np.bool_]

MARGIN_LINES = 200
MARGIN_SPARES = 3000
MOST_PLANS = 2000
SHARING_ROUNDS = 3
ROUNDING = 1 + 1e-12


@dataclass(frozen=True)
class Ladders:
    """Each line's weighted risk with 0, 1, ... ``most`` more spares, one line after another."""

    most: Counts
    risk: Array

    @classmethod
    def of(
        cls, model: RiskModel, start: Counts, most: Counts, units: Array, p: Array, weight: Array
    ) -> "Ladders":
        line = np.arange(most.size).repeat(most + 1)
        added = sums_before(np.ones_like(line), line)
        return cls(most, weight[line] * model(start[line] + added, units[line], p[line]))

    @cached_property
    def first(self) -> Counts:
        return (self.most + 1).cumsum() - self.most - 1

    def total(self, added: Counts) -> float:
        return float(self.risk[self.first + added].sum())


@dataclass(frozen=True)
class Supply:
    """Lines of one ``group`` share its ``free`` spares, and buy any more at its ``price``."""

    group: Counts
    free: Counts
    price: Array
    """Infinite where none can be bought."""

    def taken(self, added: Counts) -> Array:
        return np.bincount(self.group, added, self.free.size).astype(float)


@dataclass(frozen=True)
class Allocation:
    added: Counts
    floor: float
    """No allocation within the budget leaves less risk than this."""
    costs: Array
    risks: Array
    """With ``costs``, what remains as spares are bought in order of merit, whatever the budget."""


def allocate(ladders: Ladders, supply: Supply, budget: float) -> Allocation:
    """The spares to add to each line, so that the sum of the risks is least."""
    lines, budget = ladders.most.size, budget * ROUNDING
    line, gain, worth, batch = _steps(ladders)
    group = supply.group[line]
    free = _free(worth, group, supply)
    paid, cut, rate = _by_merit(worth, supply.price[group], ~free, budget)
    price = supply.price[group[paid]]
    costs = np.append(0, price.cumsum())
    added = np.bincount(
        line[np.append(np.flatnonzero(free), paid[_affordable(price, budget)])], minlength=lines
    )

    distance = np.full(lines, np.inf)
    np.minimum.at(distance, line[paid], np.abs(worth[paid] - rate * price))
    distance[(added > 0) & (added < batch)] = -1
    margin = np.argsort(distance, kind="stable")
    margin = margin[ladders.most[margin] <= MARGIN_SPARES][:MARGIN_LINES]
    margin = margin[ladders.most[margin].cumsum() <= MARGIN_SPARES]
    added = min(
        added, _choose_again(ladders, supply, added, margin, budget, rate), key=ladders.total
    )

    at_start = ladders.risk[ladders.first].sum()
    removable = worth[free].sum() + worth[paid[:cut]].sum() + rate * (budget - costs[cut])
    risks = at_start - gain[free].sum() - np.append(0, gain[paid].cumsum())
    return Allocation(added, max(at_start - removable, 0), costs, np.maximum(risks, 0))


def share_surplus(
    ladders: Ladders, supply: Supply, own: Counts, price: Array, budget: float
) -> Supply:
    """A supply for each line alone, where lines that share their surplus have prices that differ.

    A free spare is worth the risk that it removes or, if it would else be bought, the money that
    it saves. What money is worth depends on where those spares go, so the two are found in turn.
    A line that gives up some of its ``own`` surplus buys none.
    """
    line, _, worth, _ = _steps(ladders)
    step_price = np.where(sums_before(np.ones_like(line), line) < own[line], np.inf, price[line])
    free = _free(worth, supply.group[line], supply)
    for _ in range(SHARING_ROUNDS):
        rate = max(_by_merit(worth, step_price, ~free, budget)[2], 1e-100)
        free = _free(np.minimum(worth, rate * step_price), supply.group[line], supply)
    shares = np.bincount(line[free], minlength=own.size)
    return Supply(np.arange(own.size), shares, np.where(shares < own, np.inf, price))


def _free(worth: Array, group: Counts, supply: Supply) -> Mask:
    """The steps that each group's free spares cover: those that are worth most."""
    order = np.flatnonzero((worth > 0) & (supply.free[group] > 0))
    order = order[np.lexsort((-worth[order], group[order]))]
    free = np.zeros(worth.size, bool)
    free[order] = sums_before(np.ones_like(order), group[order]) < supply.free[group[order]]
    return free


def _by_merit(worth: Array, price: Array, among: Mask, budget: float) -> tuple[Counts, int, float]:
    """Steps in the order to buy them; how many the budget covers; the next's worth for money."""
    order = np.flatnonzero(among & (worth > 0) & np.isfinite(price))
    with np.errstate(over="ignore"):
        order = order[np.argsort(price[order] / worth[order], kind="stable")]
    cut = int(price[order].cumsum().searchsorted(budget, "right"))
    return order, cut, worth[order[cut]] / price[order[cut]] if cut < order.size else 0.0


def _steps(ladders: Ladders) -> tuple[Counts, Array, Array, Counts]:
    """Each further spare's line, the risk that it removes, and its worth; and each line's batch.

    On a line that is far short, the first spares remove little and later ones more. Its first
    batch runs to where the mean gain is greatest, and each spare in it is worth that mean.
    """
    line = np.arange(ladders.most.size).repeat(ladders.most)
    added = sums_before(np.ones_like(line), line) + 1
    first = ladders.first[line]
    gain = ladders.risk[first + added - 1] - ladders.risk[first + added]
    mean = (ladders.risk[first] - ladders.risk[first + added]) / added
    best, batch = np.zeros(ladders.most.size), np.zeros_like(ladders.most)
    np.maximum.at(best, line, mean)
    np.maximum.at(batch, line, added * (mean == best[line]))
    return line, gain, np.where(added <= batch[line], best[line], gain), batch


def _affordable(price: Array, money: float) -> Counts:
    """Going down a list, the positions that the money left will pay for."""
    taken, waiting = [np.arange(0)], np.arange(price.size)
    while (waiting := waiting[price[waiting] <= money]).size:
        spent = price[waiting].cumsum()
        count = spent.searchsorted(money, "right")
        taken.append(waiting[:count])
        money, waiting = money - spent[count - 1], waiting[count:]
    return np.concatenate(taken)


def _choose_again(
    ladders: Ladders, supply: Supply, added: Counts, margin: Counts, budget: float, rate: float
) -> Counts:
    """The best spares for the lines at the ``margin``, with the others as they are.

    Plans grow by a group at a time. With money valued at ``rate``, the risk that it removes at the
    margin, a plan is dropped once its regret shows that it cannot beat the one in hand.
    """
    chosen = added.copy()
    chosen[margin] = 0
    over = supply.taken(chosen) - supply.free
    money = budget - _cost(over, supply.price).sum()
    groups = []
    for group in np.unique(supply.group[margin]):
        lines = margin[supply.group[margin] == group]
        risk, shares = _share_out(ladders, lines)
        cost = _cost(np.arange(risk.size) + min(over[group], 0), supply.price[group])
        counts = _undominated(cost, risk, cost <= max(money, 0))
        groups.append((lines, shares[counts], cost[counts], risk[counts]))

    in_hand = ladders.risk[(ladders.first + added)[margin]].sum()
    least = [(risk + rate * cost).min() for _, _, cost, risk in groups]
    allowed = (in_hand + rate * money) * ROUNDING - sum(least)
    spent, remaining, plans = np.zeros(1), np.zeros(1), chosen[None, margin]
    for done, (lines, shares, cost, risk) in enumerate(groups, 1):
        spent, remaining = (spent[:, None] + cost).ravel(), (remaining[:, None] + risk).ravel()
        regret = remaining + rate * spent - sum(least[:done])
        kept = _undominated(spent, remaining, (spent <= money) & (regret <= allowed))
        if not kept.size:
            return added
        kept = kept[np.argsort(regret[kept], kind="stable")[:MOST_PLANS]]
        spent, remaining, plans = spent[kept], remaining[kept], plans[kept // cost.size]
        plans[:, np.isin(margin, lines)] = shares[kept % cost.size]
    chosen[margin] = plans[remaining.argmin()]
    return chosen


def _share_out(ladders: Ladders, lines: Counts) -> tuple[Array, Counts]:
    """For 0, 1, 2, ... spares among some lines: the least risk, and each line's share."""
    risk, shares = np.zeros(1), np.zeros((1, 0), int)
    for first, most in zip(ladders.first[lines], ladders.most[lines], strict=True):
        tried = np.full((most + 1, risk.size + most), np.inf)
        own, others = np.ogrid[: most + 1, : risk.size]
        tried[own, own + others] = ladders.risk[first + own] + risk
        best = tried.argmin(axis=0)
        risk = tried.min(axis=0)
        shares = np.column_stack([shares[np.arange(risk.size) - best], best])
    return risk, shares


def _undominated(cost: Array, risk: Array, among: Mask) -> Counts:
    """The positions, cheapest first, that have less risk than all that cost no more."""
    order = np.flatnonzero(among)
    order = order[np.lexsort((risk[order], cost[order]))]
    return order[risk[order] < np.minimum.accumulate(np.append(np.inf, risk[order]))[:-1]]


def _cost(packs: Array, price: Array) -> Array:
    return np.where(packs > 0, price, 0) * np.maximum(packs, 0)
