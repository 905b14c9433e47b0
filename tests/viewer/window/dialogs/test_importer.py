from tests.viewer.files.workbooks import workbook
from viewer.files import ReadOptions
from viewer.scene.filters import Condition


def test_the_system_and_the_encoding_are_set_in_the_dialog(user, name_file, tmp_path):
    (path := tmp_path / "masts.csv").write_bytes("name,x,y\nMuğla,7e5,66e5\n".encode("cp1254"))
    name_file(path)
    user.press("Ctrl+O")
    dialog = user.dialog
    user.type(dialog.radius, "2km")
    assert dialog.loaded is None
    user.type(dialog.crs, "2154")
    dialog.encoding.setCurrentText("Turkish")
    dialog.encoding.activated.emit(0)
    user.push("Open")
    scene = user.document.scene
    assert (scene.values(0), scene.label(0)) == ((7e5, 66e5, 2000), "Muğla")
    assert scene.grid.crs == "EPSG:2154"


def test_a_body_is_typed_as_its_radius(user, name_file, tmp_path):
    (path := tmp_path / "craters.csv").write_text("lon,lat\n1,2\n")
    name_file(path)
    user.press("Ctrl+O")
    user.type(user.dialog.radius, "2km")
    user.type(user.dialog.body.lineEdit(), "262.7km")
    user.push("Open")
    assert user.document.scene.geography.body_radius == 262_700


def test_a_start_and_an_end_replace_the_roles_of_disks(user, name_file, tmp_path):
    (path := tmp_path / "trips.csv").write_text("x,y,out,back\n1,2,9:00,9:30\n")
    name_file(path)
    user.press("Ctrl+O")
    for box, role in zip(user.dialog.roles[2:], ("start", "end"), strict=True):
        box.setCurrentText(role)
        box.activated.emit(0)
    user.settle()
    user.push("Open")
    assert user.disks.describe(0) == "start 09:00:00, end 09:30:00"


def importing(user, name_file, path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    name_file(path)
    user.window.files.choose_file(with_options=True)
    user.settle()
    return user.dialog


def choose(user, box, text):
    box.setCurrentText(text)
    box.activated.emit(box.currentIndex())
    user.settle()


def test_each_message_names_the_control_that_ends_it(user, name_file, tmp_path):
    rows = "1,1/2/24,1/3/24\n1,1/3/24,1/4/24\n2,1/2/24,1/4/24\n2,1/5/24,1/4/24\n"
    dialog = importing(user, name_file, tmp_path / "a.csv", "page,start,end\n" + rows)
    for control, use in (
        ("“Order of dates”", lambda: choose(user, dialog.dates, "month first")),
        ("“Skip bad rows”", dialog.skip.click),
        ("“Group by”", lambda: choose(user, dialog.by, "page")),
    ):
        assert control in dialog.message.text() and "--" not in dialog.message.text()
        use()
        user.settle()
        assert control not in dialog.message.text()
    dialog.open_ends.click()
    user.type(dialog.where, "page=1")
    user.push("Open")
    scene = user.document.scene
    assert (len(scene), scene.kind.open_ends, scene.groups.column) == (2, True, "page")


def test_a_bad_row_leads_to_the_dialog(user, name_file, tmp_path):
    name_file(tmp_path / "bad.csv").write_text("x,y,r\n0,0,-1\n")
    user.press("Ctrl+O")
    assert "line 2, column 3 (r): '-1' is negative" in user.dialog.message.text()


def test_a_corner_or_the_centre_is_asked_for(user, name_file, tmp_path):
    dialog = importing(user, name_file, tmp_path / "a.csv", "x,y,w,h\n5,5,2,4\n")
    assert dialog.loaded is None and "corner" in dialog.message.text()
    assert "“Role” menus" in dialog.message.text()
    choose(user, dialog.roles[0], "xmin")
    choose(user, dialog.roles[1], "ymin")
    assert dialog.loaded.scene.values(0) == (5, 5, 7, 9)


def test_another_sheet_brings_its_own_columns(user, name_file, tmp_path):
    book = workbook(Disks=["xyr", (1, 2, 3)], Stays=[("start", "end"), (4, 5)])
    dialog = importing(user, name_file, tmp_path / "a.xlsx", book)
    assert "“Sheet or layer”" in dialog.message.text()
    choose(user, dialog.sheet, "Stays")
    assert [box.currentText() for box in dialog.roles] == ["start", "end"]
    user.push("Open")
    assert user.document.scene.values(0) == (4, 5)


def test_the_open_file_comes_back_with_its_choices(user, name_file, tmp_path):
    rows = "room,start,end\nOak,1/2/24,1/3/24\nOak,1/3/24,1/4/24\nElm,1/2/24,1/4/24\n"
    dialog = importing(user, name_file, tmp_path / "a.csv", rows)
    assert "choose day first or month first" in dialog.message.text()
    assert not any(field.isVisible() for field in (dialog.radius, dialog.crs, dialog.body))
    choose(user, dialog.dates, "month first")
    assert "Group by" in dialog.message.text() and "Read as" not in dialog.message.text()
    user.push("Open")
    user.push("Group by room")
    name_file(other := tmp_path / "b.csv").write_text("x,y,r\n0,0,1\n")
    user.press("Ctrl+I")
    dialog = user.dialog
    assert (dialog.dates.currentText(), dialog.by.currentText()) == ("month first", "room")
    user.push("Another file")
    assert user.dialog.parsed.origin == other and user.dialog.radius.isVisible()


def test_a_filter_may_hold_the_word_and(user, tmp_path):
    rows = "x,y,r,land,fish and chips\n0,0,1,Trinidad and Tobago,1\n1,0,2,Trinidad and Tobago,1\n"
    (path := tmp_path / "a.csv").write_text(rows + "2,0,1,Peru,1\n")
    where = Condition("land", "=", "Trinidad and Tobago"), Condition("fish and chips", "=", "1")
    user.window.files.open(path, ReadOptions(where=where), with_options=True)
    user.settle()
    assert user.dialog.loaded.scene.filters.conditions == where
    user.type(user.dialog.where, "land=Trinidad and Tobago and r<2")
    assert user.dialog.loaded.scene.filters.conditions == (where[0], Condition("r", "<", "2"))


def test_a_column_is_as_wide_as_its_cells(user, name_file, tmp_path):
    cell = "the second of March, at nine"
    importing(user, name_file, tmp_path / "visits.csv", f'x,y,when\n1,2,"{cell}"\n')
    table = user.dialog.table
    assert table.columnWidth(2) > table.fontMetrics().horizontalAdvance(cell)
