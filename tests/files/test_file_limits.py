"""Files that would unpack or expand past the limits are refused, within a small memory."""

import gzip
import struct
import subprocess
import sys
import zipfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from fertlib import FertlibError, limits, read_survey
from tests.survey.builders import flat_files, recode, write_flat, write_stata, write_zip

CAPPED = """
import resource, sys
import openpyxl, pyarrow.parquet
from fertlib import FertlibError, read_survey

with open("/proc/self/statm") as status:
    cap = int(status.read().split()[0]) * resource.getpagesize() + 200 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sys.argv[1:]:
    try:
        print(read_survey(path))
    except FertlibError as error:
        print(error)
"""
ROWS = b"1386,1000,1300\n" * 2**16  # 1 MB


def hostile_files(folder):
    """Each file's name, with what its refusal should say."""
    (folder / "bomb.csv.gz").write_bytes(gzip.compress(ROWS) * 2000)
    with zipfile.ZipFile(folder / "bomb.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.writestr("a.csv", ROWS * 60)
    sound = write_stata(recode(), folder / "rows.dta").read_bytes()
    (folder / "rows.dta").write_bytes(sound[:6] + struct.pack("<I", 2**31 - 1) + sound[10:])
    files = flat_files(recode())
    write_flat(files | {".DCT": files[".DCT"].replace("1-15", "999999990-999999999")}, folder)
    block = pa.table({"v008": np.zeros(1_000_000, np.int8)})
    with pq.ParquetWriter(folder / "rows.parquet", block.schema) as writer:
        for _ in range(limits.MAX_ROWS // len(block) + 1):
            writer.write_table(block)
    nested = ROWS[:15]
    for _ in range(10):
        nested = gzip.compress(nested)
    (folder / "nested.gz").write_bytes(nested)
    return {
        "bomb.csv.gz": "the limit",
        "bomb.zip": "the limit",
        "rows.dta": "should hold 2,147,483,647 rows",
        "ZZIR62FL.DAT": "columns that cannot be",
        "rows.parquet": "rows, the limit",
        "nested.gz": "too many times",
    }


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="memory is capped in Linux's way")
def test_refusals_under_a_memory_cap(tmp_path):
    expected = hostile_files(tmp_path)
    command = [sys.executable, "-c", CAPPED, *(str(tmp_path / name) for name in expected)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300)
    assert done.returncode == 0, done.stderr
    for line, refusal in zip(done.stdout.splitlines(), expected.values(), strict=True):
        assert refusal in line


@pytest.mark.parametrize(
    ("limit", "name"),
    [
        ("MAX_UNPACKED_BYTES", "a.zip"),
        ("MAX_UNPACKED_BYTES", "a.csv.gz"),
        ("MAX_WORKBOOK_BYTES", "a.xlsx"),
        ("MAX_SMALL_FILE_BYTES", "ZZIR62FL.DAT"),
        ("MAX_ROWS", "a.csv.gz"),
        ("MAX_ROWS", "a.dta"),
        ("MAX_ROWS", "ZZIR62FL.DAT"),
        ("MAX_STACKED_SURVEYS", "a.dta"),
    ],
)
def test_each_limit_is_enforced(tmp_path, monkeypatch, limit, name):
    frame = recode(12).assign(v000=["AA6", "BB6", "CC6"] * 4)
    frame.to_csv(tmp_path / "a.csv.gz")
    frame.to_excel(tmp_path / "a.xlsx")
    write_zip(tmp_path / "a.zip", {"a.csv": frame.to_csv()})
    write_stata(frame, tmp_path / "a.dta")
    write_flat(flat_files(frame), tmp_path)
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(FertlibError, match="limit"):
        read_survey(tmp_path / name)
