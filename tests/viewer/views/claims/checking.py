"""What a frame says, read back from its text and compared with the scene itself.

To cover a new view, add it to `VIEWS` in test_claims.py and write a `@claim` for each phrase of
its headlines and reasons that holds a number. A number that no claim reads fails the test.
"""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

from algorithms.paper.sampling import Sampled
from viewer.marks import Frame, Role

NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?"
CLAIMS = {}


class Number(float):
    """A number as it is written, which knows how far it may have been rounded."""

    def __new__(cls, text):
        number = super().__new__(cls, text.replace(",", ""))
        number.unit = 10.0 ** -len(text.partition(".")[2])
        return number

    def rounds(self, value):
        return abs(self - value) <= self.unit / 2 + 1e-9

    def is_just_above(self, value):
        return value - 1e-9 <= self < value + self.unit

    def is_just_below(self, value):
        return value - self.unit < self <= value + 1e-9


def numbers_in(text):
    return [Number(each) for each in re.findall(NUMBER, text)]


def claim(pattern):
    """The function gets a `Step` and the groups of the pattern, in which # is a `Number`."""

    def register(check):
        CLAIMS[re.compile(pattern.replace("#", f"({NUMBER})"))] = check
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


def about_disks(text):
    """The claims are written about disks, as the stories are."""
    for word, plain in (r"(?:ox|nterval)e?s\b", "isks"), (r"(?:ox|nterval)\b", "isk"):
        text = re.sub(rf"\b[bi]{word}", "d" + plain, re.sub(rf"\b[BI]{word}", "D" + plain, text))
    return re.sub(r"\b([Aa])n disk", r"\1 disk", text)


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


@dataclass
class Step:
    """A frame with what is needed to judge it. `recording` is that of a run."""

    frame: Frame
    truth: Truth
    before: "Step | None" = None
    recording: object = None

    def having(self, *roles):
        return np.flatnonzero(np.isin(self.frame.roles, roles))

    @property
    def in_play(self):
        return self.having(Role.ACTIVE, Role.LEAVING)

    @property
    def eps(self):
        return self.recording.options.eps

    @cached_property
    def H(self):
        """As a matrix of copies, from the single draws."""
        if not (samples := self.recording.every(Sampled)):
            return self.truth.graph
        H = np.zeros_like(self.truth.graph)
        np.add.at(H, (samples[0].u, samples[0].v), 1)
        return H + H.T

    def badge(self, disk):
        badges = self.frame.badges
        return badges.numbers[badges.members == disk].item()

    def check_sentences(self):
        for text in map(about_disks, (self.frame.headline, self.frame.reason)):
            unread = text
            for pattern, check in CLAIMS.items():
                if match := pattern.search(text):
                    groups = [_parsed(group) for group in match.groups()]
                    assert check(self, *groups), f"false: {match[0]!r} in {text!r}"
                    unread = unread.replace(match[0], "")
            assert not numbers_in(unread), f"no claim reads a number of {text!r}"


def _parsed(group):
    return Number(group) if group and re.fullmatch(NUMBER, group) else group
