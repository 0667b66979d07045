"""Folders, archives, names and the record of each source."""

import hashlib

import pytest

from popaudit.errors import InputError, SettingsError
from popaudit.schemas import field_names, table_schema
from popaudit.sources.places import place_name
from popaudit.sources.reading import read_inputs
from tests.sources.support import archive, tsv

TABLE = tsv("A,NR,Y1,F,SE|5")


def fill(folder, members):
    for name, content in members.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def test_a_folder_skips_each_file_that_is_not_data_with_one_line(tmp_path, lines):
    others = {
        "README.txt": "Population, 2020\nby year,age\n",
        "labels.csv": "geo,name\nSE,Sweden\nDK,Denmark\n",
        "ages.tsv": "code\tlabel\nY1\t1 year\nY2\t2 years\n",
        "areas.csv": "country,km2\nSE,450295\n",
        "notes.txt": "We fetched these in 2020, by hand.\nAge 5 looks odd.\n",
        "popaudit.toml": "[read]\n",
        "settings.json": '{"a": 1}',
        "photo": bytes(range(256)),
        "out/datapackage.json": '{"name": "popaudit-results"}',
    }
    fill(tmp_path, others | {"out/data/findings.csv": "", "demo_pjan.tsv": TABLE})
    (result,) = read_inputs([tmp_path], progress=lines.append)
    assert result.source.name == "demo_pjan.tsv"
    skipped = [line.split()[1].rstrip(":") for line in lines if line.startswith("Skipped")]
    assert sorted(skipped) == sorted(name.partition("/")[0] for name in others)


@pytest.mark.parametrize("content", ["", "<html>Log in</html>", bytes(64), TABLE[:12], TABLE[:-3]])
def test_a_damaged_file_in_a_folder_is_an_error(tmp_path, content):
    fill(tmp_path, {"demo_pjan.tsv": TABLE, "demo_magec.tsv": content})
    with pytest.raises(InputError, match=r"^demo_magec\.tsv"):
        read_inputs([tmp_path])


def test_a_named_file_that_is_not_data_is_an_error(refusal):
    assert refusal("Just some words.\n", "notes.txt").startswith("notes.txt: it holds no table")


def test_a_missing_path_and_an_empty_folder_are_errors(tmp_path):
    with pytest.raises(InputError, match="no such file or folder"):
        read_inputs([tmp_path / "absent"])
    with pytest.raises(InputError, match="no usable data"):
        read_inputs([tmp_path])


def test_an_unknown_table_is_an_error_that_lists_the_tables(tmp_path):
    with pytest.raises(SettingsError, match="emigration"):
        read_inputs([tmp_path], table="emigrants")


def test_names_are_unique_and_free_of_the_machines_folders(tmp_path):
    nested = archive({"inner.zip": archive({"x/demo_magec.tsv": TABLE})})
    fill(tmp_path, {"old/demo_pjan.tsv": TABLE, "new/demo_pjan.tsv": TABLE, "all.zip": nested})
    (tmp_path / "new" / "loop").symlink_to(tmp_path)
    results = read_inputs([tmp_path, tmp_path / "old" / "demo_pjan.tsv"])
    assert [result.source.name for result in results] == [
        "all.zip/inner.zip/x/demo_magec.tsv",
        "new/demo_pjan.tsv",
        "old/demo_pjan.tsv",
    ]
    assert {r.source.sha256 for r in results} == {hashlib.sha256(TABLE.encode()).hexdigest()}


def test_archives_nested_too_deeply_are_refused(refusal):
    content = TABLE
    for _ in range(4):
        content = archive({"demo_pjan.zip": content})
    assert "nested more than 3 deep" in refusal(content, "a.zip")


def test_of_several_damaged_files_the_first_is_reported(tmp_path):
    slow = tsv(*["A,NR,Y1,F,SE|5"] * 20_000, "A,NR,Y2,F,SE|6x1")
    fill(tmp_path, {"demo_magec.tsv": slow, "demo_pjan.tsv": ""})
    with pytest.raises(InputError, match=r"demo_magec\.tsv, line 20002"):
        read_inputs([tmp_path])


def test_a_frame_has_the_fields_of_its_schema(read):
    frame = read(TABLE, "demo_pjan.tsv")[0].frame
    assert list(frame) == field_names(table_schema("inputs", "population"))
    assert set(map(str, frame.dtypes)) == {"category", "int16", "float64"}


def test_place_names():
    assert [place_name(geo) for geo in ("EL", "DEUTW", "XA")] == ["Greece", "West Germany", "XA"]
