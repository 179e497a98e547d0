"""Tables as spreadsheets, pandas, Arrow and NumPy save them give what the plain table gives."""

import json
import subprocess
import sys
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

from fmsm_ref import InputError
from fmsm_ref.formats.tables.files import read_table
from fmsm_ref.selection import select

TABLES = Path(__file__).with_name("tables")
PLAIN = pd.DataFrame({"g": [0, 1] * 3, "x": [1.234, 9, 4, 2, 2.5, 7], "y": [30, 1, 8, 50, 2, 9]})


def choice(data, color="g", **options):
    result = select(data, size=2, color=color, **options)
    return result.rows, round(result.value, 6), result.counts


@pytest.fixture
def path(tmp_path):
    return tmp_path / "table"


def test_a_merged_cell_gives_its_colour_to_each_row(fmsm):
    run = fmsm("select", TABLES / "merged-groups.xlsx", "--size", 4, "--color", "region", "--json")
    assert run.json["counts"] == {"north": 2, "south": 2}


@pytest.mark.parametrize(
    ("rows", "merged"),
    [
        (["T...", "gxy.", "a12.", ".33.", "b45."], ["A1:D1", "A3:A4"]),
        (["T..", "...", "gxy", "a12", "...", ".3.", "b45", "...", "R.."],
         ["A1:C2", "A4:A6", "B6:C6", "A9:C9"]),
        (["gM.", ".xy", "a12", "a33", "b45"], ["A1:A2", "B1:C1"]),
        ([".M.", "gxy", "a12", ".33", "b45"], ["B1:C1", "A3:A4"]),
        (["gxy", "...", "a12", "a33", "b45"], ["A1:A2", "B1:B2", "C1:C2"]),
        (["g.xy", "a.12", "..33", "b.45"], ["A1:B1", "A2:B3", "A4:B40"]),
    ],
    ids=["title", "across", "two headers", "heading", "tall header", "wide column"],
)  # fmt: skip
def test_merged_cells_fill_the_table_and_nothing_around_it(path, rows, merged):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([None if cell == "." else cell for cell in row])
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(path)
    table = read_table(path)
    assert (table.header, [*map("".join, table.columns)]) == ((*"gxy",), ["aab", "134", "235"])


def test_embeddings_give_a_row_from_each_cluster(fmsm):
    flags = ("--size", 2, "--color", "region", "--features", "emb", "--json")
    result = fmsm("select", TABLES / "embeddings.parquet", *flags).json
    assert [row // 4 for row in result["rows"]] == [0, 1]
    assert result["notes"] == ["compared as vectors, with each entry a feature: emb (2)"]


@pytest.mark.parametrize("features", [None, ["v"]])
@pytest.mark.parametrize("cell", [list, tuple, np.array, json.dumps, lambda v: str(np.array(v))])
def test_a_column_of_vectors_is_that_many_features(cell, features):
    plain = PLAIN.astype(float)
    plain.loc[1, ["x", "y"]] = plain.loc[2, "y"] = np.nan
    vectors = [cell(row) for row in plain[["x", "y"]].to_numpy().tolist()]
    vectors[1] = None
    for missing in ("keep", "drop"):
        found = choice(PLAIN[["g"]].assign(v=vectors), features=features, missing=missing)
        assert found == choice(plain, missing=missing)


def test_long_vectors_are_written_whole(path, tmp_path):
    matrix = np.random.default_rng(0).normal(size=(6, 1200))
    vectors = pa.FixedSizeListArray.from_arrays(matrix.ravel(), 1200)
    parquet.write_table(pa.table({"g": PLAIN.g, "v": vectors}), path)
    select(path, size=6, color="g", output=tmp_path / "all.csv")
    for data in (path, tmp_path / "all.csv", {"g": PLAIN.g, "v": matrix}):
        assert choice(data) == choice(matrix, PLAIN.g)


@pytest.mark.parametrize(
    ("odd", "message"),
    [([1, 2, 3], "has length 3, but the first has 2"), ("[1 ... 2]", "not a whole vector")],
)
def test_a_list_that_is_no_such_vector_is_named(odd, message):
    table = PLAIN.assign(v=[[1, 2]] * 5 + [odd])
    with pytest.raises(InputError, match=f"row 5, column 'v': .*{message}"):
        choice(table, features=["v"])
    assert select(table, size=2, color="g").left_out.keys() == {"v"}


DAYS = [0, 1, 17, 300, 302, 700]
DATES = [datetime(2023, 1, 3) + timedelta(days) for days in DAYS]
FORMS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y %I:%M %p", "%d.%m.%Y", "%b %d, %Y", "%Y-%m-%dT%H:%MZ"]


@pytest.mark.parametrize(
    "column",
    [
        DATES,
        [day.date() for day in DATES],
        np.array(DATES, "datetime64[ns]"),
        pd.to_timedelta(DAYS, unit="D"),
        [timedelta(days - 5) for days in DAYS],
        [f"{day + timedelta(hours=at):%Y-%m-%d %H:%M}+0{at}:00" for at, day in enumerate(DATES)],
        *([day.strftime(form) for day in DATES] for form in FORMS),
    ],
)
def test_a_date_is_a_number_of_days(column):
    options = {"features": ["when", "y"], "scale": False}
    table = PLAIN.assign(when=column)
    assert choice(table, **options) == choice(PLAIN.assign(when=DAYS), **options)
    assert "as numbers of days: when" in str(select(table, size=2, color="g", **options).notes)
    assert select(table, size=2, color="g").left_out == {"when": "dates or times"}


def test_the_dates_of_a_workbook_and_their_serial_numbers_agree(path):
    PLAIN.assign(joined=DATES).to_excel(path.with_suffix(".xlsx"), index=False)
    serials = PLAIN.assign(joined=[(day.date() - date(1899, 12, 30)).days for day in DATES])
    assert choice(path.with_suffix(".xlsx"), features=["x", "y", "joined"]) == choice(serials)
    [note] = select(serials, size=2, color="g").notes
    assert "serial numbers: joined (2023-01-03 to 2024-12-03)" in note


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["01/01/2024", "01/02/2024", "03/04/2024"], "row 1, .* the day or the month"),
        (["2024-01-31", "2024-02-01", "2024-02-31"], "row 2, .* '2024-02-31' is no date"),
    ],
)
def test_a_doubtful_date_is_named(cells, message):
    table = {"g": [0] * 3, "when": cells}
    with pytest.raises(InputError, match=message):
        choice(table, features=["when"])
    assert select(table, size=1, color="g", categorical="when").features == ("when",)


WITHOUT_PANDAS = """
import sys
class Absent:
    def find_spec(self, name, *_):
        if name == "pandas":
            raise ModuleNotFoundError(name)
sys.meta_path.insert(0, Absent())
from fmsm_ref.selection import select
for name in ("naive", "zoned", "span"):
    result = select(sys.argv[1], size=2, color="g", features=[name])
    print(result.rows, round(result.value, 6))
"""


def test_nanosecond_times_need_no_pandas(path):
    ticks = [1_700_000_000 * 10**9 + days for days in DAYS[:-1]] + [None]
    columns = {
        "g": PLAIN.g,
        "naive": pa.array(ticks, pa.timestamp("ns")),
        "zoned": pa.array(ticks, pa.timestamp("ns", "UTC")),
        "span": pa.array(ticks, pa.duration("ns")),
        "clock": pa.array(DAYS, pa.time64("ns")),
        "nested": pa.array([{"at": [1]}] * 6, pa.struct({"at": pa.list_(pa.timestamp("ns"))})),
    }
    parquet.write_table(pa.table(columns), path)
    command = [sys.executable, "-c", WITHOUT_PANDAS, path]
    run = subprocess.run(command, capture_output=True, text=True)
    rows, value, _ = choice({"g": PLAIN.g, "ticks": [*DAYS[:-1], None]})
    assert run.stdout.splitlines() == [f"{rows} {value}"] * 3, run.stderr


def test_json_records(fmsm):
    result = fmsm("select", TABLES / "rows.json", "--size", 2, "--color", "g", "--json").json
    assert (result["counts"], result["features"]) == ({"a": 1, "b": 1}, ["x"])


@pytest.mark.parametrize(
    "layout",
    [
        {"orient": "records", "lines": True},
        {"orient": "records", "indent": 2},
        {"orient": "table", "index": False, "indent": 2},
        *({"orient": orient} for orient in ("records", "columns", "index", "split")),
    ],
    ids=str,
)
def test_each_layout_of_json(path, layout):
    PLAIN.to_json(path, **layout)
    assert choice(path) == choice(PLAIN)


@pytest.mark.parametrize("lines", [False, True])
@pytest.mark.parametrize("around", ["```json\n{}\n```\n", "// exported, by hand\r\n{}"])
def test_json_under_a_fence_or_a_comment_is_not_split_at_its_commas(path, around, lines):
    path.write_text(around.format(PLAIN.to_json(orient="records", lines=lines)))
    assert choice(path) == choice(PLAIN)


def test_a_record_may_nest_and_lack_a_key(path):
    path.write_text('{"a": {"b": 1}, "v": [1, 2.5]}\r\n\r\n{"v": null, "c": "x"}\r\n')
    table = read_table(path)
    assert (table.header, table.lines) == (("a.b", "v", "c"), (1, 3))
    assert [*map(list, table.columns)] == [["1", ""], ["[1, 2.5]", ""], ["", "x"]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"g": 1}\n\n{"g": ', "line 3: not valid JSON"),
        ('[{"g": 1}, 7]', "record 2: expected an object"),
        ("[[1, 2], [3, 4]]", "record 1: expected an object"),
        ('[{"g": 1, "g": 2}]', "'g' is repeated"),
        ('{"g": [1, 2], "x": [1]}', "column 'x': expected 2 entries"),
        ('{"a": [{"g": 1}], "b": [{"g": 2}]}', "both hold records"),
        ("[]", "no record"),
    ],
)
def test_json_that_is_no_table_is_refused(path, text, message):
    path.write_text(text)
    with pytest.raises(InputError, match=message):
        read_table(path)


@pytest.mark.parametrize(
    ("options", "color"),
    [
        ({}, 1),
        ({"delimiter": ","}, 1),
        ({"fmt": "%8g"}, 1),
        ({"header": "Measured by hand, twice over"}, 1),
        ({"header": "g x y", "footer": "end"}, "g"),
        ({"header": "A title\ng,x,y"}, "g"),
        ({"header": "g\tx\ty", "delimiter": "\t"}, "g"),
        ({"header": "g,x,y", "delimiter": ",", "fmt": "%g"}, "g"),
        ({"header": "g x y", "comments": ""}, "g"),
    ],
    ids=str,
)
def test_a_table_from_savetxt(path, options, color):
    np.savetxt(path, PLAIN, **options)
    assert choice(path, color) == choice(PLAIN)


def test_a_short_row_from_savetxt_is_named(path):
    path.write_text("1 2 3\n4 5\n7 8 9\n")
    with pytest.raises(InputError, match="line 2: 2 cells"):
        read_table(path)
