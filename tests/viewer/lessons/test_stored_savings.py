"""The course's plot of work is stored. DENSEDISKS_REPIN=1 measures all of it again."""

import json
import os

import numpy as np

from viewer.lessons import course
from viewer.lessons.playing import play
from viewer.views.why import growth


def test_the_stored_work_is_what_the_algorithms_do(monkeypatch):
    ((part, page),) = ((c, p) for c in course() for p in c.pages if p.view == "savings")
    stored, measured = json.loads(growth.STORED_COSTS.read_text("utf-8")), {}
    repinning, kept_costs = os.environ.get("DENSEDISKS_REPIN"), growth._kept_costs.__wrapped__

    def with_gaps(fingerprint, count):
        measured[fingerprint] = costs = kept_costs(fingerprint, count)
        assert repinning or not np.isnan([*costs.values()]).any()
        for cost in costs.values():
            cost[0 if repinning else -1 :] = np.nan  # the last runs are the quickest
        return costs

    monkeypatch.setattr(growth, "_kept_costs", with_gaps)
    edges = [each.m for each in growth._grow(play(part, page).scene.disks)]
    found = {
        key: {"edges": edges} | {name: cost.astype(int).tolist() for name, cost in costs.items()}
        for key, costs in measured.items()
    }
    if repinning:
        growth.STORED_COSTS.write_text(json.dumps(stored := found) + "\n", "utf-8")
    assert found == stored
