"""Levenberg-Marquardt for one layered model, in steps short enough to leave the keys alive.

A model is a list of ln ρ for each layer, then ln h for all but the last. Every function that
takes time is a generator: it yields None now and then, and returns its result.
"""

from math import exp, log, sqrt

from meter.survey.forward import Forward

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

_SCATTER = 0.03  # no reading is trusted beyond this, however well it stacked
_SPREAD = 2.5  # of ln ρ and ln h about the middle of the curve, before the data are seen


def ground(model: "list[float]") -> "tuple[list[float], list[float]]":
    """The resistivities and the thicknesses."""
    values = [exp(value) for value in model]
    layers = (len(model) + 1) // 2
    return values[:layers], values[layers:]


def solve(matrix: "list[list[float]]", vector: "list[float]", damping: float) -> "list[float]":
    """Cholesky's method, given the lower triangle. `damping` is added to the diagonal."""
    lower, result = [], []
    for given, value in zip(matrix, vector):
        row = []
        lower.append(row)
        for other, entry in zip(lower, given):
            for k in range(len(row)):
                entry -= row[k] * other[k]
            if other is row:
                # The preference alone gives this much; only rounding could leave less.
                row.append(sqrt(max(entry + damping, _SPREAD**-2)))
            else:
                row.append(entry / other[-1])
                value -= row[-1] * result[len(row) - 1]
        result.append(value / row[-1])
    for i in range(len(result) - 1, -1, -1):
        result[i] /= lower[i][i]
        for k in range(i):
            result[k] -= lower[i][k] * result[i]
    return result


class Problem:
    """The misfit of some readings, plus a mild preference for ground that resembles the curve.

    Without the preference, equivalence ends in centimetre layers of absurd resistivity.
    """

    def __init__(self, points: list) -> None:
        self.points = points
        nearest_m = min(point[0] - point[1] for point in points)
        farthest_m = max(point[0] + point[1] for point in points)
        self.forward = Forward(nearest_m, farthest_m)
        self.relative = False  # predicted/observed − 1; a logarithm is safer far from the answer
        self._middle_rho = sum(log(max(point[2], 1e-9)) for point in points) / len(points)
        self._middle_h = log(nearest_m * farthest_m) / 2 - 1.5
        self._least_h = log(nearest_m / 12)

    def judge(self, model: "list[float]", slopes: bool = False) -> "Generator":
        """(Cost, misfit as a chi-square, normal matrix, downhill gradient); two need `slopes`."""
        rho, thickness_m = ground(model)
        tables = self.forward.transform(rho, thickness_m, slopes)
        yield
        read, least, count = self.forward.read, min(rho) / 2, len(model)
        middle = [self._middle_rho] * len(rho) + [self._middle_h] * len(thickness_m)
        downhill = [(centre - value) / _SPREAD**2 for centre, value in zip(middle, model)]
        strain = sum((value * _SPREAD) ** 2 for value in downhill)
        normal = [[0.0] * i + [_SPREAD**-2] for i in range(count)]
        misfit = 0.0
        for index, (_, _, observed, error) in enumerate(self.points):
            if index % (4 if slopes else 32) == 3:
                yield
            predicted, sigma = max(read(index, tables[0]), least), max(error, _SCATTER)
            miss = (
                predicted / observed - 1 if self.relative else log(predicted / observed)
            ) / sigma
            misfit += miss * miss
            if slopes:
                scale = sigma * (observed if self.relative else predicted)
                row = [read(index, tables[i + 1]) / scale for i in range(count)]
                for i in range(count):
                    slope, sums = row[i], normal[i]
                    downhill[i] -= slope * miss
                    for k in range(i + 1):
                        sums[k] += slope * row[k]
        return misfit + strain, misfit, normal, downhill

    def descend(self, model: "list[float]", most_steps: int) -> "Generator":
        """(Cost, misfit, model) at the bottom, or after `most_steps`."""
        layers, ease = (len(model) + 1) // 2, 0.1
        for _ in range(most_steps):
            before, misfit, normal, downhill = yield from self.judge(model, True)
            cost = before
            for _ in range(5):
                yield
                # Far from the answer the slopes mislead, so the damping follows the cost.
                step = solve(normal, downhill, ease * cost)
                shrink = max(1.0, max(map(abs, step)) / 1.5)
                trial = [value + change / shrink for value, change in zip(model, step)]
                trial[layers:] = [max(value, self._least_h) for value in trial[layers:]]
                result = yield from self.judge(trial)
                if result[0] < cost:
                    cost, misfit, model = result[0], result[1], trial
                    ease /= 3
                    break
                ease *= 5
            if before - cost < 0.01 * cost and (ease < 0.02 or cost == before):
                break
        return cost, misfit, model
