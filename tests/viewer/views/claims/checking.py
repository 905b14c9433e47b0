"""What a frame claims and shows, compared with the scene itself.

Every claim id needs a `@claim`, and that must work out each number that the claim quotes.
"""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

from algorithms.paper.sampling import Sampled
from viewer.marks import Frame, Role
from viewer.scene import Settings
from viewer.views.runs.recording import Recording

NUMBER = re.compile(r"(\d+(?:,\d{3})*(?:\.\d+)?)(?: (m|b|tr)illion)?")
POWERS = {"": 1, "m": 1e6, "b": 1e9, "tr": 1e12}
CLAIMS = {}


class Number(float):
    """A number as it is written, which knows how far it may have been rounded."""

    def __new__(cls, digits, power=""):
        number = super().__new__(cls, float(digits.replace(",", "")) * POWERS[power])
        number.unit = 10.0 ** -len(digits.partition(".")[2]) * POWERS[power]
        return number

    def rounds(self, value):
        return abs(self - value) <= self.unit / 2 + 1e-9


@cache
def numbers_in(text):
    return [Number(*each) for each in NUMBER.findall(text)]


def just_above(value, slack=1e-9):
    return lambda number: value - 1e-9 <= number < value + number.unit + slack


def just_below(value):
    return lambda number: value - number.unit - 1e-9 < number <= value + 1e-9


def agrees(value, due):
    """`due` is a word, a number, or a test of one. A number in a text may have been rounded."""
    if isinstance(due, str):
        return value == due
    if isinstance(value, str):
        (value,) = numbers_in(value)
    if callable(due):
        return due(value)
    return value.rounds(due) if isinstance(value, Number) else abs(value - due) < 1e-9


def claim(*ids):
    """The function gets a `Step`, asserts what is claimed, and returns the values that are due."""

    def register(check):
        CLAIMS.update(dict.fromkeys(ids, check))
        return check

    return register


def densest(weights):
    """The optimum of a graph, given as a matrix: by Charikar's linear program, with no cut."""
    u, v = np.nonzero(np.triu(weights))
    n, m = len(weights), len(u)
    if not m:
        return 0.0
    rows, edges = np.arange(2 * m), np.tile(n + np.arange(m), 2)
    entries = np.repeat([1, -1], 2 * m), (np.tile(rows, 2), np.concatenate([edges, u, v]))
    costs, total = np.r_[np.zeros(n), -weights[u, v]], [np.r_[np.ones(n), np.zeros(m)]]
    best = linprog(costs, coo_array(entries, (2 * m, n + m)), np.zeros(2 * m), total, [1])
    return float(Fraction(-best.fun).limit_denominator(n))


def touching(scene):
    if scene.kind.name == "disks":
        x, y, r = scene.columns()
        return np.hypot(x - x[:, None], y - y[:, None]) <= (r + r[:, None]) * (1 + 1e-9)
    low, high = np.split(np.array(scene.columns()), 2)
    reaches = (low[:, :, None] <= high[:, None, :]).all(axis=0)
    return reaches & reaches.T


class Truth:
    """A scene's graph, from testing every pair."""

    def __init__(self, scene):
        touch, self.scene, self.n = touching(scene), scene, len(scene)
        self.graph = (touch & ~np.eye(self.n, dtype=bool)).astype(int)
        self.degrees, self.m = self.graph.sum(axis=1), self.graph.sum() // 2

    @cached_property
    def optimum(self):
        return densest(self.graph)

    def degrees_in(self, members):
        return self.graph[np.ix_(members, members)].sum(axis=1)

    def edges(self, members):
        return self.degrees_in(members).sum() // 2

    def density(self, members):
        return self.edges(members) / max(len(members), 1)

    def neighbours(self, disk):
        return np.flatnonzero(self.graph[disk])

    def peeled(self, threshold):
        left = np.arange(self.n)
        while (low := self.degrees_in(left) < threshold).any():
            left = left[~low]
        return left

    def keeps_optimum(self, members):
        return densest(self.graph[np.ix_(members, members)]) == self.optimum


@dataclass
class Step:
    """A frame with what is needed to judge it.

    `source` is the recording of a run, or whatever else the frame was made from.
    """

    frame: Frame
    truth: Truth
    before: "Step | None" = None
    source: object = None
    settings: Settings | None = None

    @property
    def claim(self):
        return self.frame.words.claim

    @property
    def said(self):
        return self.frame.words.values

    def earlier(self):
        step = self
        while step := step.before:
            yield step

    def layers(self, name):
        return [marks for marks in self.frame.layers if marks.name == name]

    def having(self, *roles, name="shapes"):
        parts = [m.keys[np.isin(m.role + 0 * m.keys, roles)] for m in self.layers(name)]
        return np.sort(np.concatenate([np.arange(0), *parts]))

    @property
    def in_play(self):
        return self.having(*set(Role) - {Role.FADED})

    def numbers(self, name="numbers"):
        """By key: the first number that is written on each mark."""
        marks = [each for m in self.layers(name) for each in zip(m.keys, m.text, strict=True)]
        return {int(key): numbers_in(text)[0] for key, text in marks}

    def read(self, axis, places):
        """What a reader takes these places for, from the ticks of an axis such as "loads y"."""
        ticks = self.frame.layer(axis)
        at = getattr(ticks.at, axis[-1])
        values = [float(text.replace("k", "e3")) for text in ticks.text]
        return values[0] + (places - at[0]) * (values[1] - values[0]) / (at[1] - at[0])

    @cached_property
    def loads(self):
        """As the bars show them."""
        loads, bars = np.zeros(self.truth.n), self.frame.layer("loads")
        loads[bars.keys] = self.read("loads y", bars.to.y)
        return loads

    def every(self, kind):
        return self.source.every(kind) if isinstance(self.source, Recording) else []

    @cached_property
    def H(self):
        """As a matrix of copies, from the single draws."""
        if not (samples := self.every(Sampled)):
            return self.truth.graph
        H = np.zeros_like(self.truth.graph)
        np.add.at(H, (samples[0].u, samples[0].v), 1)
        return H + H.T

    def check_words(self):
        assert self.claim in CLAIMS, f"nothing checks {self.frame.words}"
        due, quoted = CLAIMS[self.claim](self) or {}, [0, 1, 2]  # as in "1/n" and "t/2"
        for name, value in self.said.items():
            numbers = numbers_in(value) if isinstance(value, str) else [value, 100 * value]
            assert name in due or not numbers, f"nothing checks {name} in {self.frame.words}"
            if name in due and (numbers or isinstance(due[name], str)):
                assert agrees(value, due[name]), f"{name} is not {due[name]}: {self.frame.words}"
            quoted += numbers
        for number in numbers_in(f"{self.frame.headline} {self.frame.reason}"):
            assert any(map(number.rounds, quoted)), f"{number} is no value of {self.frame.words}"
