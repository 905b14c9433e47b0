"""Still pictures look as they did. They are compared blurred, so that fonts do not matter."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy.ndimage import gaussian_filter

EXPECTED = Path(__file__).with_name("expected")
PAGES = "peeling", "disks", "boxes", "intervals", "depth", "map"  # of inputs/pictures.toml
SIZE, BLUR = (144, 100), 3
DEPTH_LABELS = np.s_[-8:], np.s_[42:49, 24:41]  # opaque boxes, as wide as their text
# Out of 255. Another font, lines 15% wider or a shift of 2 pixels differ by under 7.
# No edges, numbers or map differ by over 20, and so does another colour for a role of disks.
TOLERANCE = 9


@pytest.mark.parametrize("name", PAGES)
def test_a_picture_looks_the_same(qapp, run, repinning, tmp_path, name):
    out, stored = tmp_path / "a.png", EXPECTED / f"{name}.png"
    run(f"export pictures.toml --picture --pages {PAGES.index(name) + 1}", out)
    small = Image.open(out).convert("RGB").resize(SIZE, Image.Resampling.BOX)
    if repinning:
        small.save(stored, optimize=True)
    difference = np.asarray(small, float) - np.asarray(Image.open(stored), float)
    for label in DEPTH_LABELS if name == "depth" else ():
        difference[label] = 0
    worst = abs(gaussian_filter(difference, (BLUR, BLUR, 0))).max()
    assert worst < TOLERANCE, f"compare {out} with {stored}"
