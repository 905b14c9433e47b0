"""What the values that a lesson can quote mean, in the order in which the editor lists them."""

from collections.abc import Mapping

from viewer.wording import Noun

# Templates for `Noun.fill`.
MEANINGS = {
    "n": "{Disks} in the scene",
    "m": "Edges in the scene",
    "optimum": "Density of the densest subset",
    "optimum_size": "{Disks} in the densest subset",
    "optimum_edges": "Edges in the densest subset",
    "found": "Density of the set found",
    "found_size": "{Disks} in the set found",
    "found_edges": "Edges in the set found",
    "share": "Density found, as a share of the optimum",
    "eps": "ε, the error allowed",
    "theta": "ϑ: a round stops if a smaller share would leave",
    "factor": "Factor by which the answer may miss the optimum",
    "psi": "ψ, the longest list that the estimator reads",
    "threshold": "Degree below which {a_disk} is removed",
    "highest": "Highest threshold that some {disks} survive",
    "safe": "Highest threshold that the optimum must survive",
    "round": "Number of this round",
    "pass": "Number of this pass in its round",
    "in_play": "{Disks} not yet removed",
    "draws": "Edges to draw for the sample",
    "drawn": "Edges drawn so far",
    "provable_draws": "Draws that the proof needs",
    "error": "Most by which the sample misjudges a plotted set",
    "passes": "Iterations of the solver on H",
    "guess": "Density that the solver tries",
    "degree": "Degree of the marked {disk}",
    "estimate": "Estimate of that degree",
    "level": "Level at which the estimator stops",
    "cells": "Cells at that level",
    "in_cell": "Neighbours in the cell that is read",
    "load": "Largest load on {a_disk}",
    "depth": "Most {disks} found over one point",
    "solves": "Times that the scene has been solved afresh",
}


def explained(values: Mapping[str, str], noun: Noun) -> dict[str, str]:
    """Map each value's name to a menu entry: its meaning, a tab, then "{name} = value"."""
    return {
        name: f"{noun.fill(meaning)}\t{{{name}}} = {values[name]}"
        for name, meaning in MEANINGS.items()
        if name in values
    }
