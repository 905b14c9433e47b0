"""The answer, for people and for programs."""

import json
import sys
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Any

from algorithms import Result
from viewer.files import Loaded
from viewer.scene import Scene
from viewer.scene.sphere import to_degrees, to_vectors
from viewer.wording import counted

_MOST_NAMED = 10


def print_reading(loaded: Loaded) -> None:
    print(*(note.replace("–", "-") for note in loaded.notes), sep="\n", flush=True)
    print_warnings(loaded)


def print_warnings(loaded: Loaded) -> None:
    for warning in loaded.warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def print_json(loaded: Loaded, result: Result, run: dict[str, Any], interrupted: bool) -> None:
    answer = {
        "disks": len(loaded.scene),
        "skipped": loaded.skipped,
        "algorithm": run["algorithm"],
        "size": len(result.members),
        "edges": int(result.edges),
        "density": result.density,
        "upper_bound": result.upper_bound,
        "confidence": result.confidence,
        "interrupted": interrupted,
        "notes": loaded.notes,
        "warnings": [warning.text for warning in loaded.warnings],
        "skipped_lines": list(loaded.skipped_lines),
        "members": result.members.tolist(),
    }
    print(json.dumps(answer, default=float))


def print_answer(loaded: Loaded, result: Result, run: dict[str, Any]) -> None:
    scene, size = loaded.scene, len(result.members)
    if size == 0 and result.upper_bound == 0:
        print(f"\nNo two disks touch among the {len(scene):,}, so the density is 0.")
        return
    found = f"{counted(result.edges, 'edge')} on {size:,} of {counted(len(scene), 'disk')}"
    print(f"\nDensity {result.density:.7g}: {found}, found by {run['algorithm']}.")
    print(_guarantee(result))
    if size:
        print(f"Members: {_members(scene, result)}.")
    if size and scene.geography:
        caps = scene.geography
        middle = to_vectors(caps.lon[result.members], caps.lat[result.members]).sum(axis=0)
        print("They lie around longitude {:.5f}, latitude {:.5f}.".format(*to_degrees(middle)))


def _guarantee(result: Result) -> str:
    bound, confidence = result.upper_bound, result.confidence
    if bound is None or confidence is None:
        return "No bound on the optimum is proven: --psi is below what the proof needs."
    chance = (
        "" if confidence == 1 else f", with probability {_rounded(confidence, 12, ROUND_FLOOR)}"
    )
    if bound <= result.density:
        return f"No subset is denser{chance}."
    return f"No subset has a density above {_rounded(bound, 7, ROUND_CEILING)}{chance}."


def _rounded(value: float, digits: int, towards: str) -> str:
    """Rounded so that the claim stays true."""
    return f"{Context(digits, towards).create_decimal(repr(float(value))).normalize():f}"


def _members(scene: Scene, result: Result) -> str:
    def named(i: int) -> str:
        label = "".join(c if c.isprintable() else " " for c in scene.label(i)[:40])
        return f"{i} ({label})" if label else str(i)

    shown = ", ".join(map(named, result.members[:_MOST_NAMED].tolist()))
    rest = len(result.members) - _MOST_NAMED
    return f"{shown} and {rest:,} more (see --out and --json)" if rest > 0 else shown
