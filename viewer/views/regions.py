"""The frame that shows a list of regions on their scene."""

from collections.abc import Sequence

from viewer.marks import Code, Frame, Outline, Regions, Role, Words, assign_roles, say
from viewer.scene import Scene
from viewer.scene.regions import Region
from viewer.views.drawing import shapes
from viewer.views.facts import density_meter
from viewer.wording import Noun

MAX_METERS = 5
REGION_LINES = (
    "repeat",
    "  find the densest subset",
    "  region ← its largest connected part",
    "  remove the region's {disks}",
)


def regions_frame(scene: Scene, regions: Sequence[Region], chosen: int | None = None) -> Frame:
    """`chosen` is the number of the region to highlight and to talk about."""
    subject = next((region for region in regions if region.number == chosen), None)

    def role(region: Region) -> Role:
        return Role.ANSWER if subject in (None, region) else Role.ACTIVE

    legend = {Role.ANSWER: f"in region {subject.number}" if subject else "in a region"}
    if subject and len(regions) > 1:
        legend[Role.ACTIVE] = "in another region"
    noun, described = scene.kind.noun, subject or next(iter(regions), None)
    reason = "A region is a group of {disks} that touch."
    roles = assign_roles(len(scene), Role.FADED, *((r.members, role(r)) for r in regions))
    outlines = (Outline(r.outline, r.number, r.place or "", r is subject) for r in regions)
    return Frame(
        (shapes(roles, pale=True),),
        background=Regions(tuple(outlines)),
        words=_words(described, noun)
        if described
        else say(noun, "count", "{n:disk}.", reason, n=len(scene)),
        code=Code("Regions", REGION_LINES).about(noun),
        legend={**legend, Role.FADED: "in none"} if regions else {Role.FADED: noun.singular},
        meters=tuple(
            density_meter(region.title, region.result.edges, len(region.members), role(region))
            for region in regions[:MAX_METERS]
        ),
    )


def _words(region: Region, noun: Noun) -> Words:
    return say(
        noun,
        "region",
        "Region {number}{place} has {edges:edge} on {size:disk}: density {density}.",
        region.bound_in_words(noun),
        number=region.number,
        place=f", {region.name}," if region.is_named else "",
        edges=region.result.edges,
        size=len(region.members),
        density=region.result.density,
    )
