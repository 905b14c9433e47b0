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
