"""Which kind of file this is, by its content, and which file of a zip is the survey."""

import os
import re
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from fertlib.errors import FertlibError, quietly
from fertlib.io.files.cells import first_few
from fertlib.io.files.encoding import codec_of
from fertlib.io.files.frames import frame_table
from fertlib.io.files.source import (
    Source,
    file_source,
    gunzipped,
    require_unchanged,
    stamp_of,
    zip_members,
)
from fertlib.io.files.table import Table
from fertlib.io.formats import sas, spss_header
from fertlib.io.formats.delimited_table import delimited_table
from fertlib.io.formats.flat import flat_table
from fertlib.io.formats.spss import spss_table
from fertlib.io.formats.stata import stata_table
from fertlib.io.formats.stata_header import is_stata
from fertlib.io.formats.workbook import ZIP, is_workbook, workbook_table

_GZIP = b"\x1f\x8b"
_DEEPEST = 4  # packings within packings
# Within a zip, these endings mark data. Of one survey in several formats the first is read.
_DATA = (
    *(".dta", ".sav", ".zsav", ".sas7bdat", ".xpt", ".parquet", ".dat", ".csv", ".tsv"),
    *(".raw", ".xlsx", ".xls", ".gz", ".zip"),
)
_MICS_WOMEN = re.compile(r"(.*[ _-])?wm")
_WOMEN = re.compile(rf"{_MICS_WOMEN.pattern}|women|[a-z][a-z]ir\d\w*")
_BIRTHS = re.compile(r"(.*[ _-])?bh|births")


def open_table(given: object, of_births: bool = False, encoding: str | None = None) -> Table:
    """`of_births` says which table is wanted from a zip or workbook that holds both."""
    encoding = codec_of(encoding) if encoding else None
    if isinstance(given, pd.DataFrame):
        return frame_table(given, "The DataFrame of births" if of_births else "The DataFrame")
    if not isinstance(given, str | os.PathLike):
        raise FertlibError(
            f"A survey is read from a path or a DataFrame, not from a {type(given).__name__}."
        )
    source = file_source(Path(given), encoding)
    table = _table(source, of_births, 0)
    stamps = {file: stamp_of(file) for file in table.files}
    table.reopen = partial(_reopen, stamps, source.file, of_births, encoding)
    return table


def _reopen(stamps: dict[Path, tuple[int, int]], *arguments: Any) -> Table:
    for file, stamp in stamps.items():
        require_unchanged(file, stamp)
    with quietly():  # its warnings were given when it was first read
        return open_table(*arguments)


def _table(source: Source, of_births: bool, depth: int) -> Table:
    head = source.head(64)
    if depth > _DEEPEST:
        raise FertlibError(f"{source.name} is packed too many times over. Unpack it first.")
    if head.startswith(_GZIP):
        return _table(gunzipped(source), of_births, depth + 1)
    workbook = is_workbook(source)
    if head.startswith(ZIP) and not workbook:
        return _table(_survey_in(source, of_births), of_births, depth + 1)
    table = workbook_table(source, of_births) if workbook else _read(source, head)
    table.files = table.files or (source.file,)
    if not workbook and (births := _births_beside(source)):
        table.companion = lambda: _table(births, True, depth)
    return table


def _read(source: Source, head: bytes) -> Table:
    if is_stata(head):
        return stata_table(source)
    if head.startswith(spss_header.SIGNATURES):
        return spss_table(source)
    if head.startswith(sas.SIGNATURES):
        return sas.sas_table(source)
    if head.startswith(b"PAR1"):
        from fertlib.io.formats.parquet import parquet_table

        return parquet_table(source)
    return flat_table(source) or delimited_table(source)


def _births_beside(women: Source) -> Source | None:
    """MICS hands out wm and bh together; other names are paired only where a zip binds them."""
    if _MICS_WOMEN.fullmatch(women.stem):
        return women.beside(f"{women.stem[:-2]}bh{women.suffix}")
    return women.beside(f"births{women.suffix}") if women.stem == "women" and women.packed else None


def _survey_in(archive: Source, of_births: bool) -> Source:
    members = zip_members(archive)
    data = [member for member in members if member.suffix in _DATA]
    data = data or [member for member in members if member.suffix == ".dct"]
    wanted = _BIRTHS if of_births else _WOMEN
    found = [member for member in data if wanted.fullmatch(member.stem)] or data or members
    if not found or (not data and len(found) > 1):
        raise FertlibError(
            f"{archive.name} holds no survey file (.dta, .sav, .sas7bdat, .dat, .csv, .xlsx or "
            ".parquet). Download the survey's data again."
        )
    one_survey = len({member.stem for member in found}) == 1
    if not one_survey or len({member.suffix for member in found}) < len(found):
        names = first_few([member.name[:40] for member in found], 6)
        raise FertlibError(
            f"{archive.name} holds several data files ({names}). "
            "Unzip it, and give those that you want."
        )
    return found[0] if len(found) == 1 else min(found, key=lambda each: _DATA.index(each.suffix))
