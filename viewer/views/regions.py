"""The frame that shows a list of regions on their scene."""

from collections.abc import Sequence

from viewer.marks.frame import Code, Frame, Outline, Role, assign_roles
from viewer.scene import Scene
from viewer.scene.regions import Region
from viewer.views.facts import density_meter, is_exact
from viewer.views.nouns import in_own_words
from viewer.wording import at_most, counted, decimal, how_surely

MOST_METERS = 5
REGION_LINES = (
    "repeat",
    "  find the densest subset",
    "  region ← its largest connected part",
    "  remove the region's disks",
)


@in_own_words
def regions_frame(scene: Scene, regions: Sequence[Region], chosen: int | None = None) -> Frame:
    """`chosen` is the number of the region to highlight and to talk about."""
    subject = next((region for region in regions if region.number == chosen), None)

    def role(region: Region) -> Role:
        return Role.ANSWER if subject in (None, region) else Role.ACTIVE

    legend = {Role.ANSWER: f"in region {subject.number}" if subject else "in a region"}
    if subject and len(regions) > 1:
        legend[Role.ACTIVE] = "in another region"
    headline, reason = f"{counted(len(scene), 'disk')}.", "A region is a group of disks that touch."
    if told := subject or next(iter(regions), None):
        headline, reason = _headline(told), bound_in_words(told)
    return Frame(
        assign_roles(
            len(scene), Role.FADED, *((region.members, role(region)) for region in regions)
        ),
        {**legend, Role.FADED: "in none"} if regions else {Role.FADED: "disk"},
        headline,
        reason,
        Code("Regions", REGION_LINES),
        meters=tuple(
            density_meter(region.title, region.result.edges, len(region.members), role(region))
            for region in regions[:MOST_METERS]
        ),
        outlines=tuple(
            Outline(region.outline, region.number, region.place or "", region is subject)
            for region in regions
        ),
    )


def bound_in_words(region: Region) -> str:
    """What is proven of the disks that were left when this region was found."""
    result = region.result
    left = "" if region.number == 1 else f" of the disks outside {_earlier(region.number)}"
    if result.upper_bound is None:
        return f"It is not proven how much denser a group{left} can be."
    if is_exact(result):
        return f"No group{left} is denser."
    most, surely = at_most(result.upper_bound), how_surely(result.confidence)
    return f"No group{left} has a density above {most}{surely}."


def _earlier(number: int) -> str:
    return {2: "region 1", 3: "regions 1 and 2"}.get(number, f"regions 1 to {number - 1}")


def _headline(region: Region) -> str:
    result, place = region.result, f", {region.name}," if region.place else ""
    found = f"{counted(result.edges, 'edge')} on {counted(len(result.members), 'disk')}"
    return f"Region {region.number}{place} has {found}: density {decimal(result.density)}."
