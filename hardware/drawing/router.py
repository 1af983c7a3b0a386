"""Finds wires on the grid that go round symbols, and cross other nets only at right angles."""

import heapq
from collections import defaultdict
from itertools import pairwise

from hardware.drawing.symbols import DOWN, LEFT, RIGHT, UP, Point

BEND_COST = 3
CROSSING_COST = 4
CROWDING_COST = 1
MAX_COST = 400
WAYS = (RIGHT, DOWN, LEFT, UP)


class Router:
    def __init__(
        self, blocked: set[Point], pins: dict[Point, str], ways: dict[Point, Point]
    ) -> None:
        self.blocked = blocked
        self.owner = dict(pins)
        self.ways = ways  # a wire should meet a pin head on
        self.arms: dict[Point, set[Point]] = defaultdict(set)  # the ways wires leave each point

    def connect(self, net: str, ends: list[Point]) -> list[list[Point]]:
        """Wires that join all the ends: a trunk to the farthest, then the nearest branch."""
        tree, waiting = {ends[0]}, ends[1:]
        wires: list[list[Point]] = []
        while waiting := [end for end in waiting if end not in tree]:
            end = (min if wires else max)(waiting, key=lambda point: _distance(point, tree))
            wire = self._search(net, end, tree)
            for a, b in pairwise(wire):
                self.arms[a].add((b[0] - a[0], b[1] - a[1]))
                self.arms[b].add((a[0] - b[0], a[1] - b[1]))
            tree |= {point for point in wire if self.owner.setdefault(point, net) == net}
            wires.append(wire)
        return wires

    def _search(self, net: str, start: Point, tree: set[Point]) -> list[Point]:
        targets = {point for point in tree if len(self.arms[point]) < 4}
        left, top = (min(point[axis] for point in targets) for axis in (0, 1))
        right, bottom = (max(point[axis] for point in targets) for axis in (0, 1))
        queue = [(0, 0, start, self.ways[start], [start])]
        seen = set()
        while queue:
            _, cost, here, heading, wire = heapq.heappop(queue)
            if here in targets:
                return wire
            if (here, heading) in seen or cost > MAX_COST:
                continue
            seen.add((here, heading))
            crossing = self.owner.get(here, net) != net
            for way in (heading,) if crossing else WAYS:
                x, y = step = here[0] + way[0], here[1] + way[1]
                extra = self._entry_cost(net, step, way)
                if extra is not None and (step, way) not in seen:
                    head_on = self.ways.get(step, (-way[0], -way[1])) == (-way[0], -way[1])
                    total = cost + extra + BEND_COST * ((way != heading) + (not head_on))
                    rest = max(left - x, 0, x - right) + max(top - y, 0, y - bottom)
                    heapq.heappush(queue, (total + rest, total, step, way, [*wire, step]))
        raise ValueError(f"no room for a wire of {net} from {start}: move the parts apart")

    def _entry_cost(self, net: str, point: Point, way: Point) -> int | None:
        beside = {(way[1], way[0]), (-way[1], -way[0])}
        if self.owner.get(point, net) != net:
            return CROSSING_COST if self.arms.get(point) == beside else None
        if point in self.blocked and point not in self.owner:
            return None
        near = (self.owner.get((point[0] + dx, point[1] + dy), net) for dx, dy in beside)
        return 1 + CROWDING_COST * any(other != net for other in near)


def _distance(point: Point, tree: set[Point]) -> int:
    return min(abs(point[0] - x) + abs(point[1] - y) for x, y in tree)
