import locale

import pytest

from viewer.errors import FileError
from viewer.files import parse_encoding

NAMES = {
    "tr_TR": ("cp1254", "Muğla Şişli"),
    "hu_HU": ("cp1250", "Győr"),
    "lt_LT": ("cp1257", "Šiauliai Panevėžys"),
    "he_IL": ("cp1255", "חיפה"),
    "ja_JP": ("cp932", "東京"),
}


def table(name, encoding):
    return f"x,y,r,name\n1,2,3,{name}\n".encode(encoding)


@pytest.mark.parametrize("language", NAMES)
def test_in_doubt_the_code_page_is_the_systems(read, monkeypatch, language):
    encoding, name = NAMES[language]
    monkeypatch.setattr(locale, "getpreferredencoding", lambda _: "UTF-8")
    monkeypatch.setenv("LC_ALL", f"{language}.UTF-8")
    assert read(table(name, encoding)).scene.label(0) == name
    monkeypatch.setenv("LC_ALL", "C")
    assert read(table(name, encoding), encoding=encoding).scene.label(0) == name
    monkeypatch.setattr(locale, "getpreferredencoding", lambda _: encoding)  # as on Windows
    assert read(table(name, encoding)).scene.label(0) == name


@pytest.mark.parametrize(
    ("own", "encoding", "name"),
    [("cp1255", "cp1252", "Genève"), ("cp1254", "cp1251", "Москва и другие большие города")],
)
def test_another_script_is_no_case_of_doubt(read, monkeypatch, own, encoding, name):
    monkeypatch.setattr(locale, "getpreferredencoding", lambda _: own)
    assert read(table(name, encoding)).scene.label(0) == name


def test_a_wrong_encoding_is_refused_unless_the_file_marks_its_own(read):
    with pytest.raises(FileError, match="cannot be read as UTF-8"):
        read(table("Győr", "cp1250"), encoding="utf-8")
    assert read(table("Győr", "utf-8-sig"), encoding="cp1254").scene.label(0) == "Győr"
    with pytest.raises(ValueError, match="no encoding"):
        parse_encoding("base64")


def test_the_note_names_the_code_page(read, monkeypatch):
    monkeypatch.setenv("LC_ALL", "C")
    assert read(table("Genève", "cp1252")).notes[0] == "Read as comma-separated text in CP1252."
