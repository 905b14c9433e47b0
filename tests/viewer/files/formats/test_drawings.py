import numpy as np
import pytest

from viewer.errors import FileError

SPACES = (
    'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
    'xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd"'
)
UNIT = '<circle id="c" r="1"/>'
SAME = {
    "plain": '<circle cx="10" cy="20" r="4"/>',
    "units": '<circle cx="10%" cy="15pt" r="4px"/>',
    "nested": f'<g transform="translate(10)"><g transform="translate(0,20)scale(4)">{UNIT}</g></g>',
    "turned": '<circle cx="20" cy="-10" r="4" transform="rotate(90)"/>',
    "turned about": '<circle cx="10" r="4" transform="rotate(180 10 10)"/>',
    "skewed": '<circle cx="10" cy="20" r="4" transform="skewX(45) matrix(1 0 -1 1 0 0)"/>',
    "skewed upward": '<circle cx="10" cy="20" r="4" transform="skewY(45) matrix(1 -1 0 1 0 0)"/>',
    "turned in space": '<circle cx="20" r="4" transform="rotate3d(0 0 1 90) translateY(-10)"/>',
    "mirrored": '<circle cx="-5" cy="10" r="2" transform="matrix(-2 0 0 2 0 0)"/>',
    "round ellipse": '<ellipse cx="5" cy="20" rx="2" ry="4" transform="scale(2 1)"/>',
    "used": f'<defs>{UNIT}</defs><use xlink:href="#c" x="2.5" y="5" transform="scale(4)"/>',
    "viewport": f'<svg x="6" y="16" width="8" height="8" viewBox="-1 -1 2 2">{UNIT}</svg>',
    "arcs": '<path d="M6 20a4 4 0 1 0 8 0a4 4 0 1 0-8 0z"/>',
    "curves": '<path d="M14 20c0 2.21-1.79 4-4 4s-4-1.79-4-4 1.79-4 4-4 4 1.79 4 4z"/>',
    "rounded square": '<rect x="6" y="16" width="8" height="8" rx="4"/>',
    "old Inkscape": '<path sodipodi:type="arc" sodipodi:cx="10" sodipodi:cy="20" '
    'sodipodi:rx="4" sodipodi:ry="4"/>',
    "beside hidden ones": f'<style>.no {{display: none}}</style><g class="no">{UNIT}</g>'
    f'<clipPath>{UNIT}</clipPath><circle cx="10" cy="20" r="4"/>',
    "fill, then outline": '<circle cx="10" cy="20" r="4"/><path fill="none" stroke="red" '
    'd="M6.001 20a4 4 0 1 0 8 0a4 4 0 1 0-8 0z"/>',
    "em": '<g font-size="8"><circle style="font-size: 50%" cx="2.5em" cy="20" r="1em"/></g>',
    "em of a font": '<circle style="font: 700 2px/3 serif" cx="10" cy="20" r="2em"/>',
    "from a web page": '&nbsp;<circle cx="10" cy="20" r="4"><title>caf&eacute;</title></circle>',
}
STYLED = '<g class="g"><circle id="c" class="a b" cx="10" cy="20" r="1"/></g>'
STYLES = {
    "compound": "circle.a.b { r: 4px } rect.a, .a.c { r: 9px }",
    "descendant": "svg .g > circle { r: 4px } .other circle { display: none }",
    "order": ".b { r: 9px } .a { r: 4px }",
    "specificity": "#c { r: 4px } .a { r: 9px }",
    "important": "circle { r: 4px !important } #c { r: 9px }",
    "import": "@import url(fonts.css); circle { r: 4px }",
    "media": "@media screen { .a { r: 4px } } @media print { .b { r: 8px } .a { r: 9px } }",
    "never shown": ".a { r: /* } */ 4px } .a:hover, .a::after { r: 9px } a:: { r: 9px }",
    "3D": ".a { transform: translate3d(-30%, -60px, 1px) scaleX(4) scaleY(4) translateZ(0) }",
    "own properties": ".a { translate: 50px 100px; rotate: 0.5turn; scale: 400% }",
    "own box": ".a { transform: scale(4); transform-box: fill-box; transform-origin: center }",
}
SAME |= {kind: f"<style>{sheet}</style>{STYLED}" for kind, sheet in STYLES.items()}


def svg(body):
    return f'<svg {SPACES} viewBox="0 0 100 100">\n{body}</svg>'


@pytest.mark.parametrize("kind", SAME)
def test_svg_circles_with_y_upward(read, holds, kind):
    holds(loaded := read(svg(SAME[kind])), (10, -20, 4))
    assert loaded.warnings == ()


@pytest.mark.parametrize(
    "rule", ["@import 'more.css';", "@media (min-width: 9px) { * { r: 2px } }"]
)
def test_styles_that_cannot_be_known_are_warned_of(read, rule):
    assert "were left out" in read(svg(f"<style>{rule}</style>{UNIT}")).warnings[0].text


def test_circles_painted_alike_stay_two(read):
    outline = '<circle r="1" fill="none" stroke="red"/>'
    assert len(read(svg(2 * UNIT + 2 * outline)).scene) == 2


def test_a_web_page_need_not_declare_xlink(read, holds):
    holds(read(f'<svg><defs>{UNIT}</defs><use xlink:href="#c" x="2"/></svg>'), (2, 0, 1))


def test_an_ipe_layer_that_no_view_shows_is_left_out(read, holds):
    loaded = read(
        '<ipe><page><layer name="a"/><layer name="b"/><view layers="a"/><path>1 0 0 1 1 1 e</path>'
        '<path layer="b">1 0 0 1 2 2 e</path><path>1 0 0 1 3 3 e</path>'
        '<path layer="a">1 0 0 1 4 4 e</path></page></ipe>'
    )
    holds(loaded, (1, 1, 1), (4, 4, 1))
    assert "2 hidden objects" in loaded.notes[1]


def test_other_shapes_are_counted(read):
    others = '<circle r="1" transform="scale(2 1)"/><line/><line/><path d="M0 0a4 4 0 0 0 8 0"/>'
    loaded = read(svg(UNIT + others))
    assert len(loaded.scene) == 1
    assert "Left out 4 other shapes: 2 lines, 1 ellipse, 1 path." in loaded.notes


def test_ipe_circles_but_not_those_of_the_style_sheet(read, holds):
    loaded = read(
        '<?xml version="1.0"?><!DOCTYPE ipe SYSTEM "ipe.dtd"><ipe version="70218">'
        '<ipestyle><symbol name="disk"><path>0.6 0 0 0.6 0 0 e</path></symbol></ipestyle><page>'
        '<group matrix="0 2 -2 0 1 1"><path matrix="1 0 0 1 3 0">4 0 0 4 0 5 e</path></group>'
        '<path>4 0 0 2 0 0 e</path><path>0 0 m 1 1 l</path><use name="disk" pos="1 1"/>'
        "</page></ipe>"
    )
    holds(loaded, (-9, 7, 8))
    assert "Left out 3 other shapes: 1 ellipse, 1 path, 1 mark." in loaded.notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (svg('<circle r="-1"/>'), "line 2: r='-1' is negative"),
        (svg('<circle r="wide"/>'), "line 2: r='wide' is not a length"),
        (svg('<circle r="1" transform="warp(2)"/>'), "line 2: .* is not a transform"),
        (svg("<line/>"), "no circles, only 1 line"),
        (svg(UNIT)[:-3], "line 2, column .*: the XML is damaged"),
        ("<html><body/></html>", "<html>, not an SVG or Ipe"),
    ],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(FileError, match=message):
        read(text)


def test_entities_are_neither_expanded_nor_fetched(read, tmp_path):
    (tmp_path / "four").write_text("4")
    for value in '"4"', f'SYSTEM "{(tmp_path / "four").as_uri()}"':
        body = svg('<circle r="1"><title>&e;</title></circle>')
        with pytest.raises(FileError, match="entities"):
            read(f"<!DOCTYPE svg [<!ENTITY e {value}>]>{body}")


def curves(count):
    """The points of so many cubic curves around the circle (10, 20, 4), after the first point."""
    ends = np.exp(2j * np.pi * np.arange(count + 1) / count)
    handle = 4j / 3 * np.tan(np.pi / 2 / count)
    points = 10 + 20j + 4 * np.array([ends[:-1] * (1 + handle), ends[1:] * (1 - handle), ends[1:]])
    return [" ".join(f"{p.real:.6f} {p.imag:.6f}" for p in curve) for curve in points.T]


@pytest.mark.parametrize("count", [2, 3, 4, 7, 100])
def test_a_circle_of_any_number_of_curves_beside_other_shapes(read, holds, count):
    path = f"M0 0H9V9Z M14 20 C{' C'.join(curves(count))}Z M0 0C1 1 2 1 3 0"
    holds(loaded := read(f'<svg><path d="{path}"/></svg>'), (10, -20, 4))
    assert "Left out 1 other shape: 1 path." in loaded.notes
    path = f"0 0 m 9 0 l 9 9 l h 14 20 m {' c '.join(curves(count))} c h 1 0 0 1 5 5 e"
    holds(read(f"<ipe><page><path>{path}</path></page></ipe>"), (10, 20, 4), (5, 5, 1))


def test_ipe_arcs_and_the_choice_of_a_page(read, holds):
    half = "14 20 m 4 0 0 -4 10 20 6 20 a"
    paths = half, "1 0 0 1 5 5 e", f"{half} 4 0 0 -4 10 20 14 20 a h"
    text = f"<ipe>{''.join(f'<page><path>{path}</path></page>' for path in paths)}</ipe>"
    assert read(text).warnings[0].finding.endswith("not read: 'page 3'.")
    holds(read(text, sheet="3"), (10, 20, 4))


@pytest.mark.parametrize(("allowed", "centre"), [("rigid", (1, 4)), ("translations", (4, 1))])
def test_an_ipe_object_may_refuse_part_of_its_matrix(read, holds, allowed, centre):
    path = f'<path matrix="0 2 -2 0 1 1" transformations="{allowed}">5 0 0 5 3 0 e</path>'
    holds(read(f"<ipe><page>{path}</page></ipe>"), (*centre, 5))
