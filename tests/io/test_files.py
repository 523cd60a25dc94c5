import os

import pytest

from hfs_opt import InputError, Notice
from hfs_opt.core.limits import MAX_FILE_BYTES
from hfs_opt.io import files

TABLE = "Job;Time\n{};12\nB;7\n"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_unicode_is_read_in_every_form(encoding, line_end):
    text = TABLE.format("Müller 切割一")
    assert files.decode(text.replace("\n", line_end).encode(encoding)) == text


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("Müller", "cp1252"),
        ("Größe Stück", "cp1252"),
        ("Crème brûlée à l'été", "cp1252"),
        ("Fundição Peça nº 2", "cp1252"),
        ("Küche \u2013 10 €", "cp1252"),
        ("Cięcie Łódź część gięcie", "cp1250"),
        ("Řezání svařování broušení", "cp1250"),
        ("Резка Сварка заказ", "cp1251"),
        ("切割", "gb18030"),
        ("Müller 订单", "gb18030"),
        ("工件 焊接 喷漆 订单", "gb18030"),
        ("产品A 镗孔 铣削 分钟", "gb18030"),
        ("José Müller Ørsted 5 m³ 80 °C", "cp1252"),
        ("Παραγγελία κοπή συγκόλληση βαφή", "cp1253"),
        ("工件 焊接 噴漆 訂單", "big5"),
        ("ジョブ 切断 溶接 塗装", "cp932"),
    ],
)
def test_a_code_page_is_guessed_with_a_notice(names, encoding):
    text = TABLE.format(names)
    with pytest.warns(Notice, match=f"read as {encoding}"):
        assert files.decode(text.encode(encoding)) == text


def test_a_stated_encoding_is_not_second_guessed():
    assert files.decode("Φ".encode("cp1253"), "cp1253") == "Φ"
    with pytest.raises(InputError, match="'klingon' is not known"):
        files.decode(b"a", "klingon")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", "not a text file"),
        ("abc".encode("utf-16")[:-1], "cut off"),
        ("äöüß".encode()[:-1], "cut off"),
        ("Müller\nCaf".encode() + b"\xe9,1", "line 2: is not valid utf-8"),
        (b"Job,Cut\nA,1\nB\0,2\n", "line 3: has a zero byte"),
    ],
)
def test_what_is_no_text_is_refused(tmp_path, data, cause):
    (tmp_path / "shop").write_bytes(data)
    with pytest.raises(InputError, match=f"shop: .*{cause}"):
        files.read_text(tmp_path / "shop")


def test_a_file_beyond_the_limit_is_refused(tmp_path):
    with open(tmp_path / "huge", "wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="the limit is 100 MB"):
        files.read_bytes(tmp_path / "huge")


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    plan = tmp_path / "plan.json"
    plan.write_text("old")
    with pytest.raises(InputError, match="cannot be written: no space left"), files.replacing(plan) as draft:
        draft.write_text("half")
        raise OSError(28, "No space left on device")
    assert (plan.read_text(), list(tmp_path.iterdir())) == ("old", [plan])


def test_replacing_keeps_a_link_and_the_permissions(tmp_path):
    plan, link = tmp_path / "plan.json", tmp_path / "latest.json"
    plan.write_text("old")
    plan.chmod(0o640)
    link.symlink_to(plan)
    files.write_text(link, "new")
    assert (plan.read_text(), link.is_symlink(), plan.stat().st_mode & 0o777) == ("new", True, 0o640)


def test_checking_a_path_leaves_nothing_behind(tmp_path):
    files.check_writable(tmp_path / "plan.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "cause"),
    [("missing/plan.json", "does not exist"), (".", "is a folder"), ("pipe", "not a regular"), ("x" * 300, "too long")],
)
def test_a_path_that_cannot_be_written_is_refused(tmp_path, name, cause):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match=f"cannot be written: .*{cause}"):
        files.check_writable(tmp_path / name)
