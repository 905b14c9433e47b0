import pytest

from viewer.files import ReadOptions, load, parse_columns, parse_radius


@pytest.fixture
def read(tmp_path):
    """Load text or bytes from a file, with options spelt as on the command line."""

    def read(content, columns=None, radius=None, **others):
        path = tmp_path / "disks.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        columns, radius = parse_columns(columns) if columns else {}, radius and parse_radius(radius)
        return load(path, ReadOptions(columns, radius, **others))

    return read


@pytest.fixture
def holds():
    """Assert that exactly these disks were read, in the user's terms."""

    def holds(loaded, *disks, tolerance=1e-6):
        found = [loaded.scene.values(i) for i in range(len(loaded.scene))]
        assert found == [pytest.approx(disk, rel=tolerance, abs=1e-12) for disk in disks]

    return holds
