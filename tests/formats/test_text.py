import os
import stat

import pytest

from hyrise_advisor.catalog import InputError
from hyrise_advisor.formats import read_text, write_text


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_files_as_editors_save_them(tmp_path, encoding, newline):
    path = tmp_path / "file"
    path.write_bytes(f"a{newline}größe{newline}".encode(encoding))
    assert read_text(path) == "a\ngröße\n"


def test_a_code_page_is_not_guessed(tmp_path):
    path = tmp_path / "file"
    path.write_bytes("a\ngröße\n".encode("cp1252"))
    with pytest.raises(InputError, match=r":2: the byte 0xF6 is not UTF-8"):
        read_text(path)


@pytest.mark.parametrize("name", ["missing.yml", "."])
def test_what_cannot_be_read(tmp_path, name):
    with pytest.raises(InputError, match="cannot read"):
        read_text(tmp_path / name)


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "layout.yml"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match="no space left"):
        write_text(path, "new")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_writing_keeps_a_link_and_the_files_mode(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_text(link, "new")
    assert (target.read_text(), stat.S_IMODE(target.stat().st_mode)) == ("new", 0o640)
