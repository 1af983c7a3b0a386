"""Shifts MN branches where their overlaps call for it, and sets outliers aside.

Both are judged against a layered model fitted with a Cauchy loss and the shifts left free. The
model matters: widening MN changes a reading even over perfect layers, and that is no offset.
"""

from dataclasses import replace
from itertools import pairwise
from math import log, sqrt

import numpy as np

from fourpin.ground.layers import Array
from fourpin.interpret import spacing
from fourpin.interpret.problem import Problem
from fourpin.interpret.search import Solution, descend, solve
from fourpin.interpret.selection import Selection

_LEAST_SHIFT, _SURE_SHIFT = 0.03, 0.10  # all of these are log ratios
_LEAST_OUTLIER = 0.10
_SUSPECT = 0.06  # a plain fit that misses nothing by this much hides no outlier
_OUTLIER_DEVIATIONS = 4.0
_MOST_OUTLIERS = 0.2  # of the readings; beyond that it is the model that is wrong
_FLEXIBLE_LAYERS = 5

Overlaps = list[tuple[int, int]]  # the readings with the narrower and the wider MN, at one AB/2


def clean(selection: Selection, plain: Solution) -> Selection:
    """`plain` is a fit to the readings as they stand. Sound data come back untouched."""
    branches = spacing.branch_mn2_m(selection.layouts) or []
    junctions = _junctions(selection, branches)
    misfit = plain.misfit
    offset = any(
        abs(_gaps(misfit, selection, overlaps).mean()) > _bar(plain.noise, overlaps)
        for overlaps in junctions.values()
    )
    if not offset and np.abs(misfit).max() < _SUSPECT:
        return selection

    layers = plain.problem.layers
    while True:
        problem, model, noise = _robust_fit(selection, layers, branches, list(junctions))
        shifts = model[2 * problem.layers - 1 :]
        unshifted = replace(problem, steps=None).misfit(model[None])[0]
        called_for = {
            mn2_m: overlaps
            for (mn2_m, overlaps), shift in zip(junctions.items(), shifts, strict=True)
            if _is_called_for(shift, _gaps(unshifted, selection, overlaps), _bar(noise, overlaps))
        }
        if len(called_for) == len(junctions):
            break
        junctions = called_for

    curve = selection.curve
    levels = np.zeros(len(misfit)) if problem.steps is None else shifts @ problem.steps
    # Nothing tells which branch is the true one, so the middle level stays where it was measured.
    factors = np.exp(np.sort(levels)[len(levels) // 2] - levels)
    misfit = problem.misfit(model[None])[0]
    outlying = _outliers(misfit, noise, spare=selection.spacings - (2 * layers - 1))
    weight = curve.weight.copy()
    weight[outlying] = 0
    if not outlying and not junctions:
        return selection
    return replace(
        selection,
        curve=replace(curve, rho_a_ohm_m=curve.rho_a_ohm_m * factors, weight=weight),
        branch_factors={b: float(f) for b, f in zip(branches, factors, strict=False) if f != 1},
        outliers={
            selection.indices[i]: float(np.exp(-misfit[i] / curve.weight[i])) for i in outlying
        },
    )


def _junctions(selection: Selection, branches: list[float]) -> dict[float, Overlaps]:
    """The overlaps between each branch and the one before it, by the wider MN/2."""
    places: dict[float, dict[float, int]] = {mn2_m: {} for mn2_m in sorted(set(branches))}
    for index, (mn2_m, layout) in enumerate(zip(branches, selection.layouts, strict=False)):
        places[mn2_m][round(layout.ab2_m or 0.0, 4)] = index
    found = {
        wide: [
            (index, places[wide][s]) for s, index in places[narrow].items() if s in places[wide]
        ]
        for narrow, wide in pairwise(places)
    }
    return {mn2_m: overlaps for mn2_m, overlaps in found.items() if overlaps}


def _gaps(misfit: Array, selection: Selection, overlaps: Overlaps) -> Array:
    """How much higher the wider MN reads, beyond what the model expects of it."""
    unweighted = misfit / selection.curve.weight
    return np.array([unweighted[narrow] - unweighted[wide] for narrow, wide in overlaps])


def _bar(noise: float, overlaps: Overlaps) -> float:
    """Three standard errors of the mean gap."""
    return min(max(3 * noise * sqrt(2 / len(overlaps)), _LEAST_SHIFT), _SURE_SHIFT)


def _is_called_for(shift: float, gaps: Array, bar: float) -> bool:
    """The overlaps show it, and the whole curve agrees. One wild overlap is an outlier instead."""
    gap = float(np.median(gaps))
    return abs(gap) > 0.8 * bar and shift * np.sign(gap) > max(0.7 * bar, abs(gap) / 3)


def _robust_fit(
    selection: Selection, layers: int, branches: list[float], junctions: list[float]
) -> tuple[Problem, Array, float]:
    """A model that is flexible enough for the curve, and the scatter of its sound readings."""
    steps = np.array([np.array(branches) >= mn2_m for mn2_m in junctions], dtype=float)
    # With fewer than about two readings to each unknown, a model can follow any outlier.
    flexible = min(_FLEXIBLE_LAYERS, max(2, (selection.spacings - len(junctions) + 2) // 4))
    fits = []
    for count in sorted({min(layers, flexible + 1), flexible}):
        problem = Problem(selection.curve, count, steps=steps if junctions else None)
        model = solve(replace(problem, outlier_scale=0.05)).model
        noise = _scatter(problem, model)
        problem = replace(problem, outlier_scale=2.5 * noise)
        model = descend(problem, model[None], noise, rounds=15)[0][0]
        fits.append((problem, model, _scatter(problem, model)))
    simple, flexed = fits[0], fits[-1]
    scale = 2.5 * flexed[2]
    losses = [replace(p, outlier_scale=scale).loss(p.misfit(m[None]))[0] for p, m, _ in fits]
    # One outlier costs about as much as this, so a layer cannot be bought with a single point.
    worth_it = (
        losses[0] - losses[-1] > scale**2 * log(1 + (0.5 / scale) ** 2) + 10 * flexed[2] ** 2
    )
    return flexed if worth_it else simple


def _scatter(problem: Problem, model: Array) -> float:
    """A standard deviation from the size of the residuals, with the wild ones trimmed off."""
    sizes = np.sort(np.abs(problem.misfit(model[None])[0]))
    upper_quartile = sizes[int(0.75 * (len(sizes) - 1))] / 1.15
    sound = sizes[sizes <= 4 * upper_quartile]
    return max(0.005, sqrt((sound**2).sum() / max(1, len(sound) - problem.size)))


def _outliers(misfit: Array, noise: float, spare: int) -> list[int]:
    most = max(0, min(int(_MOST_OUTLIERS * len(misfit)), spare))
    bar = max(_LEAST_OUTLIER, _OUTLIER_DEVIATIONS * noise)
    return sorted(int(i) for i in np.argsort(-np.abs(misfit))[:most] if abs(misfit[i]) > bar)
