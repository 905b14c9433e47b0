import re
import shlex
from dataclasses import fields, replace
from html.parser import HTMLParser
from pathlib import Path

import pytest
from pypdf import PdfReader

from algorithms.progress import Cancelled, watching
from algorithms.steps import Options
from viewer.cli import main
from viewer.cli.arguments import parse
from viewer.export.report import Report, write_report
from viewer.export.report.command import repeating
from viewer.files import ReadOptions, load, parse_radius, save_scene
from viewer.files.rows.notes import revised
from viewer.scene import Settings
from viewer.scene.filters import parse_condition
from viewer.scene.regions import find_regions
from viewer.wording import parse_noun

MARKUP = "<b>Tom & Ann's</b>"
TOWERS = f"""lon,lat,range,radio,name
-77.030,-12.050,1,LTE,{MARKUP}
-77.031,-12.051,1,LTE,Plaza
-77.032,-12.052,1,GSM,Cerro
-77.033,-12.052,1,LTE,Puente
-77.033,-12.052,1,LTE,Puente
-71.537,-16.399,2,LTE,Misti
-71.538,-16.398,2,GSM,Chili
-75.000,-14.000,900,LTE,Giant
"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.source, self.tags, self.texts = Path(path).read_text(encoding="utf-8"), [], []
        self.feed(self.source)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)

    def handle_data(self, data):
        if data.strip():
            self.texts.append((self.tags[-1], data))

    def of(self, tag):
        return [text for owner, text in self.texts if owner == tag]


def words_of(command):
    return [word.strip('"') for word in shlex.split(re.sub(r" [\\^]\n", " ", command))]


@pytest.fixture
def towers(qapp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (path := tmp_path / "R&D towers.csv").write_text(TOWERS)
    return path


def report_on(path, scene=None):
    loaded = load(path, ReadOptions(unit="km"))
    loaded = replace(loaded, scene=scene(loaded.scene)) if scene else loaded
    regions = list(find_regions(loaded.scene, "exact", Options()))
    return Report(loaded, regions, path, {"algorithm": "exact"})


def test_a_report_tells_of_the_file_and_each_region(towers):
    assert main(["report", str(towers), "r.html", "--unit", "km", "--where", "range<20"]) == 0
    page = Page("r.html")
    assert page.of("h1") == ["The densest regions of R&D towers.csv"]
    assert page.of("td") == [
        *("1. Lima", "5", "10", "2.00", "no"),
        *("2. Arequipa", "2", "1", "0.50", "no"),
    ]
    text = " ".join(page.of("p"))
    for said in (
        "Size: radius from range",
        "Of 8 disks, this report keeps the 7 whose range is below 20 km.",
        "No group of the disks outside region 1 is denser.",
        "By radio: LTE (4), GSM (1).",
        "Every radius is 2 km.",
        "GeoNames",
    ):
        assert said in text
    assert page.tags.count("figure") == 3
    assert str(towers.parent) not in page.source
    assert not re.search(r'(href|src)="(?!data:|#)', page.source)


def test_a_warning_stands_before_the_map(towers):
    Path("twice.csv").write_text("x,y,r\n" + "0,0,1\n1,0,1\n" * 20)
    assert main(["report", "twice.csv", "r.html"]) == 0
    assert "Warning: 38 of the 40 disks" in Page("r.html").source.partition("<figure")[0]


def test_the_files_text_stays_text(towers):
    write_report(report_on(towers), Path("r.html"))
    page = Page("r.html")
    assert "b" not in page.tags
    assert any(f"Members: {MARKUP}; Plaza" in text for text in page.of("p"))


def test_the_printed_command_writes_the_same_report(towers):
    flags = ["--where", f"name!={MARKUP}", "--where", "range<20", "--merge-duplicates"]
    flags += ["--columns", "radius=3,label=name", "--unit", "km", "--scale", "1.5"]
    flags += ["--algorithm", "sample", "--eps", "0.3", "--seed", "7", "--regions", "9"]
    flags += ["--title", "Ann's", "--noun", "person/people", "--separate", "--breakdown", "radio"]
    flags += ["--sum", "range", "--sum", "lat"]
    assert main(["report", str(towers), "r.html", *flags]) == 0
    first = Page("r.html")
    Path("r.html").unlink()
    program, *arguments = words_of(first.of("pre")[0])
    assert (program, main(arguments)) == ("densedisks", 0)
    assert Page("r.html").source == first.source


def test_every_reading_option_has_a_flag_that_gives_it_back():
    options = ReadOptions(
        columns={"lon": 2, "label": "Name, in full"},
        radius=parse_radius("2.5km"),
        scale=0.1,
        body="262.7 km",
        merge_duplicates=True,
        unit="ft",
        decimal="comma",
        where=(parse_condition("-x>=-1"), parse_condition("kind=a b")),
        crs="EPSG:4326",
        encoding="cp1254",
    )
    parsed = parse(words_of(repeating("-a.csv", "r.pdf", options, {}))[1:])
    parsed.where, parsed.needs_map = tuple(parsed.where), True
    assert ReadOptions(**{f.name: getattr(parsed, f.name) for f in fields(options)}) == options
    assert parsed.file == Path("-a.csv")


def test_edited_disks_are_not_passed_off_as_the_files(towers):
    write_report(report_on(towers, lambda scene: scene.without([0])), Path("r.html"))
    page = Page("r.html")
    assert "Disks were added, changed or deleted after the file was read." in page.of("p")[1]
    assert words_of(page.of("pre")[0])[2:5] == ["scene.json", "r.html", "--regions"]


def test_a_pdf_has_pages_with_real_text(towers):
    assert main(["report", str(towers), "r.pdf", "--unit", "km", "--where", "range<20"]) == 0
    pdf = Path("r.pdf").read_bytes()
    assert len(re.findall(rb"/Type /Page\b", pdf)) >= 2
    assert b"/ToUnicode" in pdf


def test_a_pdf_needs_no_font_features(towers, monkeypatch):
    from PySide6.QtGui import QFont

    monkeypatch.delattr(QFont, "Tag")  # as in PySide6 6.7
    write_report(report_on(towers), Path("r.pdf"))
    assert "--algorithm exact" in PdfReader("r.pdf").pages[-1].extract_text().replace("\t", " ")


def test_disks_that_do_not_touch_get_a_report_too(towers):
    Path("apart.csv").write_text("x,y,r\n0,0,1\n9,0,1\n")
    assert main(["report", "apart.csv", "r.html"]) == 0
    page = Page("r.html")
    assert page.of("p")[0] == "No two disks touch among the 2 disks, so there is no region."
    assert "GeoNames" not in page.source


@pytest.mark.parametrize(("out", "cause"), [("r.docx", ".html or .pdf"), ("no/r.pdf", "folder")])
def test_a_bad_name_is_refused(towers, capsys, out, cause):
    assert main(["report", str(towers), out]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("name", ["r.html", "r.pdf"])
def test_a_cancelled_report_leaves_the_old_one(towers, name):
    def cancel(stage, fraction):
        raise Cancelled

    report = report_on(towers)
    Path(name).write_text("old")
    with pytest.raises(Cancelled), watching(cancel):
        write_report(report, Path(name))
    assert Path(name).read_text() == "old"


def test_filters_and_edits_are_each_told_once(towers):
    loaded = load(towers, ReadOptions(unit="km", where=(parse_condition("range<20"),)))
    write_report(Report(revised(loaded, loaded.scene.without([0])), [], towers, {}), Path("r.html"))
    text = " ".join(Page("r.html").of("p"))
    assert (text.count("below 20"), text.count("changed or deleted")) == (1, 1)
    assert "Of 7 disks, this report keeps the 6 whose" in text


@pytest.mark.parametrize(
    ("ends", "row", "noun", "sizes"),
    [
        ("start,end", "0,{}", "intervals", "Lengths run from"),
        ("xmin,ymin,xmax,ymax", "0,0,1,{}", "boxes", "Diagonals run from"),
    ],
)
def test_the_users_own_words_are_never_altered(tmp_path, capsys, ends, row, noun, sizes):
    source, out = tmp_path / "hard disk jobs.csv", tmp_path / "report.html"
    rows = [
        f"Hard disk repair,{image} disk scan.png,{row.format(end)}"
        for image in ("first", "second")
        for end in (1, 1, 3)
    ]
    source.write_text("\n".join([f"name,big disk radius,{ends}", *rows]))
    assert main(["report", str(source), str(out)]) == main(["solve", str(source)]) == 0
    printed, page = "".join(capsys.readouterr()), " ".join(text for _, text in Page(out).texts)
    for text in printed, page:
        assert "Hard disk repair" in text
        assert "2 different values of big disk radius" in text
        assert f"2 of the 6 {noun} are identical" in text
        assert "disks" not in text.lower().replace("densedisks", "").replace(str(tmp_path), "")
    assert "--where 'big disk radius=first disk scan.png'" in printed
    assert "Source: hard disk jobs.csv." in page
    assert sizes in page


PLANTS = "lon,lat,mw,state,fuel\n" + "".join(
    ["80,20,1.5,on,coal\n"] * 9
    + ["80,20,100,on,gas\n80.1,20,,on,gas\n70,25,7,on,sun\n70.1,25,8,on,sun\n60,25,9,off,sun\n"]
)


def report_of(text, *flags):
    Path("in.csv").write_text(text)
    assert main(["report", "in.csv", "r.html", *flags]) == 0
    page = Page("r.html")
    return page, " ".join(page.of("p"))


def test_the_first_page_is_in_the_readers_words(towers):
    flags = "--radius", "25km", "--where", "state=on", "--title", "Power", "--noun", "plants"
    page, text = report_of(PLANTS, *flags)
    assert page.of("h1") == page.of("title") == ["Power"]
    for said in (
        "Of 14 plants, this report keeps the 13 whose state is on.",
        "at most 50 km apart, since each has a radius of 25 km",
        "9 of the 13 plants are identical to an earlier one.",
        "dense spot. This affects region 1.",
        "By fuel: coal (9), gas (2).",
    ):
        assert said in text
    assert "--" not in text and "By state" not in text
    assert not re.search(r"(?i)\bdisk", " ".join(words for _, words in page.texts))


def test_a_warning_keeps_the_files_own_words(towers):
    rows = "".join(f"{x},0,1\n" for x in range(6))
    _, text = report_of(f"x,y,r\n{rows}9,1,1000\n", "--noun", "plants")
    assert "a wrong size joins plants that lie far apart. This affects" in text
    Path("in.csv").write_text("x,y,the disks; --by\n0,0,1.000\n1,0,2\n")
    assert main(["report", "in.csv", "r.html", "--columns", "radius=3", "--noun", "plants"]) == 0
    assert "In the disks; --by, '1.000' was read with" in " ".join(Page("r.html").of("p"))


def test_totals_include_the_merged_rows(towers):
    flags = "--radius", "25km", "--merge-duplicates", "--sum", "MW", "--breakdown", "state"
    page, text = report_of(PLANTS, *flags)
    assert page.of("th")[2] == "Sum of mw"
    assert sorted(page.of("td")[2::6]) == ["113.50", "15"]
    assert "count as one, which leaves 5 of 14." in text
    assert "By state: on (2)." in text and "By fuel" not in text


def test_regions_of_times_say_from_when_to_when(towers):
    ends = ("1 10:00", "1 11:00"), ("1 10:30", "1 12:00"), ("1 10:40", "1 10:50")
    ends += ("2 23:00", "2 23:30"), ("2 23:30", "3 01:00")
    page, text = report_of("start,end\n" + "".join(f"2024-05-0{a},2024-05-0{b}\n" for a, b in ends))
    assert "The first, from 2024-05-01 10:00:00 to 12:00:00, has 3" in text
    assert "Region 2: from 2024-05-02 23:00:00 to 2024-05-03 01:00:00" in page.of("h2")
    assert "They count as touching. This affects region 2." in text


def test_every_region_keeps_its_number_in_a_crowded_overview(towers):
    rows = [f"{x + dx},0,1\n" for x in [*range(0, 110, 10), 10**6] for dx in (0, 1)]
    page, _ = report_of("x,y,r\n" + "".join(rows), "--regions", "12")
    overview = page.source.partition("</figure>")[0]
    assert {*re.findall(r">(\d+)</text>", overview)} == {str(n) for n in range(1, 13)}


@pytest.mark.parametrize("singular", ["tower", "facility", "glass", "box", "bus", "taxi ride"])
def test_a_noun_is_given_by_its_plural(singular):
    plural = re.sub("(?<=[sx])$", "e", singular.replace("ty", "tie")) + "s"
    assert parse_noun(plural).count(1) == f"1 {singular}"


def test_the_regions_that_separate_leaves_out_are_named(towers):
    lima, arequipa = "-77.03,-12.05,1\n" * 9, "-71.537,-16.399,1\n" * 3
    link = "-77.03,-12.05,760\n-71.537,-16.399,20\n"  # only these two reach each other
    for later in "", "-70,-5,1\n" * 2:
        page, text = report_of(f"lon,lat,radius_km\n{lima}{arequipa}{link}{later}", "--separate")
        assert "Left out: Arequipa, density 1.50." in text
        assert page.of("td")[-4:] == ["Arequipa", "4", "6", "1.50"]
        assert main(words_of(page.of("pre")[0])[1:]) == 0
        assert Page("r.html").source == page.source


def test_the_first_page_says_how_the_sizes_were_scaled(towers):
    loaded = load(towers, ReadOptions(unit="km", scale=4))
    write_report(Report(revised(loaded, loaded.scene.scaled(0.5)), [], towers, {}), Path("r.html"))
    first_page = Page("r.html").source.partition("<figure")[0]
    assert "multiplied by 2, which takes the median radius from 1 km to 2 km" in first_page


def test_a_saved_scene_remembers_how_it_was_scaled(towers):
    scene = load(towers, ReadOptions(unit="km", scale=4)).scene.scaled(0.5)
    save_scene(Path("scene.json"), scene, Settings())
    assert main(["report", "scene.json", "r.html", "--scale", "3"]) == 0
    page = Page("r.html")
    assert "multiplied by 6, which takes the median radius from 1 km to 6 km" in page.source
    assert "--scale 3" in page.of("pre")[0]


@pytest.mark.parametrize("scale", ["0", "-1", '"2"', "true", "1e999"])
def test_a_saved_scale_must_be_a_positive_number(towers, capsys, scale):
    head = '"format": "densedisks-scene", "version": 3, "disks": [[0, 0, 1]]'
    Path("scene.json").write_text(f'{{{head}, "scale": {scale}}}')
    assert main(["report", "scene.json", "r.html"]) == 2
    assert "not a positive number" in capsys.readouterr().err


@pytest.mark.parametrize(("count", "has_labels"), [(3, True), (35, False)])
def test_labels_do_not_bury_a_map(towers, count, has_labels):
    def figures(prefix):
        rows = "".join(f"{at % 6},{at // 6},3,{prefix}{at}\n" for at in range(count))
        page, _ = report_of(f"x,y,r,name\n{rows}")
        return re.findall(r"(?s)<figure.*?</figure>", page.source)

    assert (figures("cell") != figures("mast")) == has_labels
