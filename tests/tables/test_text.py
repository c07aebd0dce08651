import codecs
import logging

import pytest

from sweep import InputError
from sweep.tables import text
from sweep.tables.text import read_text

SYMBOLS = "θ₀ (°);случай\n−1,5;первый\n"


@pytest.fixture
def read(tmp_path):
    def call(data):
        (tmp_path / "file.csv").write_bytes(data)
        return read_text(tmp_path / "file.csv")

    return call


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_with_or_without_a_mark(read, mark, encoding, newline):
    assert read((mark + SYMBOLS.replace("\n", newline)).encode(encoding)) == SYMBOLS


def test_utf32(read):
    assert read(SYMBOLS.encode("utf-32")) == SYMBOLS


@pytest.mark.parametrize(
    ("page", "content"),
    [
        ("1251", "Sh;theta0, град;случай\n0,5;10°;ёж и уж\n"),
        ("1252", "Sh;theta0 (°);Größe\n0,5;10;été à Åre\n"),
        ("1252", "Sh;case\n0,5;à la carte\n"),
        ("1252", "theta0 [°]\n10\n"),
    ],
)
def test_code_pages_are_told_apart_with_a_notice(read, caplog, page, content):
    logger = logging.getLogger("sweep.tables.text")
    logger.addHandler(caplog.handler)
    with caplog.at_level(logging.INFO, logger.name):
        assert read(content.encode(f"cp{page}")) == content
    logger.removeHandler(caplog.handler)
    assert f"Windows-{page}" in caplog.text


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"PK\x03\x04\x14\x00", "workbook.*not text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "Excel"),
        (b"\x89HDF\r\n\x1a\n", "NetCDF"),
        (bytes(range(256)) * 4, "not a text file"),
        (bytes(1000), "not a text file"),
        ("θ₀ φ\né\n".encode() + b"\xe9\n", "line 3.*UTF-8"),
        (codecs.BOM_UTF16_LE + b"a\x00\n\x00b", "line 2.*UTF-16"),
    ],
)
def test_what_is_not_text_is_named(read, data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)


def test_missing_files_and_folders(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        read_text(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


def test_an_oversized_file_is_refused(tmp_path):
    with open(tmp_path / "large.csv", "wb") as file:
        file.truncate(text.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 250 MB"):
        read_text(tmp_path / "large.csv")
