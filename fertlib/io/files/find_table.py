"""Where a table lies among the rows of a text file or a sheet: the rules for all of them.

Above the names may be titles; below them, units; among the records, empty rows, the names again,
notes and totals. Survey files and typed tables are both found this way.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice, zip_longest

import numpy as np
import pandas as pd

from fertlib.errors import warn
from fertlib.io.files.cells import is_blank, parse_number, tidy
from fertlib.io.files.table import Table
from fertlib.wording import label_key

Row = list[str]
TOP_ROWS = 100  # the names are sought among these, and the columns are judged by them
_LEFT_COLUMNS = 30  # enough of a wide file to tell one kind of row from another

_TOTAL = (
    r"(?:grand[ _]|sub-?|sous-)?total(?:s|es?|aux)?|sum|suma|soma|somme|summe|ensemble"
    r"|all|overall|mean|average|moyenne|promedio|count|итого|всего|toplam|jumlah|razem"
    r"|gesamt\w*|insgesamt|totale|totaal|tous|toutes|todos|m[ée]dian?e?|(?:min|max)(?:imum)?"
    r"|(?:ال)?(?:جملة|مجموع|[اإ]جمالي)|合计|总计|合計|합계"
)
_SAYS_TOTAL = re.compile(rf"\W*(?:{_TOTAL})\b.*|.* total\W*", re.IGNORECASE)
_REMARK = r"[#*†]+\s|\W*(?:sources?|notes?|fuente|fonte|notas?)\s?:"
_SAYS_REMARK = re.compile(_REMARK, re.IGNORECASE)
_SAYS_EITHER = re.compile(rf"^(?:{_REMARK}|\W*(?:{_TOTAL})\b)| total\W*$", re.I | re.MULTILINE)
_WITHOUT_DIGIT = re.compile(r"^[^\d\n]*$", re.MULTILINE)
_VARIABLE = re.compile(r"[A-Za-z]+(?:\d|[_$.]\w)[\w$.]*")
_MARKS = "%\u066a\uff05*†~<>≈() \u00a0\u202f"  # that may stand round a figure
_COMMENTS = "#`"  # what begins a comment, or the fence round a table that was pasted from Markdown
_DECIMAL = re.compile(r"\d[.,](?!000)\d")
_THOUSANDS = re.compile(r"\(1?,?000\)|'?000")

UNITS = " has no figures, and is taken for a row of units."
NOTE = ": '{}' has no figures, and is left out."
TOTALS = ": '{}' is taken for a row of totals, and is left out."


def header_row(rows: Sequence[Row], wanted: Callable[[Row], int] = lambda row: 0) -> int:
    """The row with the most `wanted` names or, where none has any, the first full row of names."""
    if any(found := [wanted(row) for row in rows[:TOP_ROWS]]):
        return found.index(max(found))
    filled = [_filled(row, _LEFT_COLUMNS) for row in rows[:TOP_ROWS]]
    names = [[text for _, text in cells if not _is_number(text)] for cells in filled]
    most = max(map(len, names), default=0)
    full = [place for place, texts in enumerate(names) if len(texts) > most * 0.75] or [0]

    def merit(place: int) -> tuple[int, int]:
        """Of rows of words, the names are spelled most like variables, or leave the fewest gaps."""
        others = [text for _, text in filled[place] if not _VARIABLE.fullmatch(text)]
        shapes = [[_shape(text) for _, text in cells] for cells in filled[place : place + 2]]
        is_record = any(map(_has_digit, others)) or shapes[0] == shapes[-1]
        if is_record and place != full[0]:
            return 0, 0
        return len(filled[place]) - len(others), len(_filled(names_in(rows, place), _LEFT_COLUMNS))

    return max((place for place in full if place <= full[0] + 5), key=merit) if most else 0


def names_in(rows: Sequence[Row], header: int) -> Row:
    """The header's cells. One that is merged with the row above has its text there."""
    above = rows[header - 1] if header and len(_filled(rows[header - 1], 2)) > 1 else []
    names = rows[header] if rows else []
    return [name or upper for name, upper in zip_longest(names, above[: len(names)], fillvalue="")]


def says_total(text: str) -> bool:
    return bool(_SAYS_TOTAL.fullmatch(text))


class FoundTable:
    """The table whose names are in `top[header]`, where `top` is a sheet's first rows.

    `numeric` gives the places of the columns of figures, and whether each must be filled.
    Without it, these are judged by the first records.
    """

    def __init__(
        self,
        origin: str,
        top: Sequence[Row],
        header: int,
        numeric: Mapping[int, bool] | None = None,
    ) -> None:
        self.origin, self.names = origin, names_in(top, header)
        self._header = top[header] if top else []
        self.enough: int | None = None  # the place of a column that by itself makes a record
        self.last_record = 0  # the row of the last that has been read
        self._left_out: dict[str, dict[int, str]] = {}  # by reason, each row's first text
        below = {
            place: row[:_LEFT_COLUMNS] if numeric is None else row
            for place, row in enumerate(top[header + 1 : TOP_ROWS + header], start=header + 1)
            if len(_filled(row, 2)) >= min(2, len(self.names)) and row != self._header
        }
        self._judge_columns(list(below.values())[1:] or list(below.values()), numeric)
        self.start, self.units = header + 1, [""] * len(self.names)
        for place, row in islice(below.items(), 2):
            if not (self._holds_units(row) or _numbers_the_columns(row)):
                break
            self.start, self.units = place + 1, top[place]
            self._leave_out(UNITS, place + 1, row)

    def _judge_columns(self, rows: list[Row], numeric: Mapping[int, bool] | None) -> None:
        rows = [row for row in rows if not _SAYS_EITHER.search(_first_text(row))]
        columns = [
            [text for text in column if not is_blank(text)]
            for column in zip_longest(*rows, fillvalue="")
        ]
        full = [place for place, texts in enumerate(columns) if len(texts) == len(rows)]
        if numeric is None:
            digits = [sum(map(_has_digit, texts)) for texts in columns]
            # Only the first few are relied on: later ones may be full here by chance.
            needed = [place for place in full if digits[place] == len(rows)][:3]
            numeric = {
                place: place in needed
                for place, texts in enumerate(columns)
                if digits[place] * 2 > len(texts)
            }
        self._numeric = numeric
        self._shapes = {
            place: set(map(_shape, filter(_has_digit, set(texts))))
            for place, texts in enumerate(columns)
        }
        self._anchors = [place for place in full if place < len(self.names)][:2]

    def records(self, rows: Iterable[Row], first: int) -> Iterator[tuple[int, Row]]:
        """Those of the rows that are records, numbered from `first` as a spreadsheet shows them."""
        for number, row in enumerate(rows, start=first):
            filled = _filled(row, 2)
            if not filled or row == self._header:
                continue
            place, text = filled[0]
            alone = len(filled) == 1 < len(self.names) and not self._is_figure(place, text)
            if alone and (place != self.enough or text[0] in _COMMENTS or _SAYS_REMARK.match(text)):
                if any(map(str.isalnum, text)) and text[0] not in _COMMENTS:
                    self._leave_out(NOTE, number, row)
            elif says_total(text) and self._lacks_figures(row):
                self._leave_out(TOTALS, number, row)
            elif _SAYS_REMARK.match(text) and self._lacks_figures(row):
                self._leave_out(NOTE, number, row)
            else:
                self.last_record = number
                yield number, row

    @property
    def leading_columns(self) -> list[int]:
        """The columns that `all_records` and `sums_the_rest` need to see."""
        return list(range(min(len(self.names), max([7, *self._anchors]) + 1)))

    def all_records(self, distinct: Callable[[int], Sequence[str]]) -> bool:
        """Whether `records` would surely pass all of some rows, from their columns' texts alone."""
        if len(self._anchors) < 2:
            return False
        for place in {*range(self._anchors[0]), *self._anchors}:
            cells = list(map(str.strip, distinct(place)))
            texts = "\n".join(cells)
            if place <= self._anchors[0] and _SAYS_EITHER.search(texts):
                return False
            if place in self._anchors and (
                any(map(is_blank, _WITHOUT_DIGIT.findall(texts)))
                or cell_at(self._header, place).strip() in cells
            ):
                return False
        return True

    def sums_the_rest(self, columns: Mapping[int, pd.Categorical], at: int, number: int) -> bool:
        """Whether the record `at`, in row `number`, holds the sums of the others."""
        texts = {place: tidy(str(cells[at])) for place, cells in sorted(columns.items())}
        row = {place: text for place, text in texts.items() if not is_blank(text)}
        figures = [place for place in row if place in self._numeric and _has_digit(row[place])]
        if not figures or len(columns[figures[0]]) < self._fewest_summed(row, figures, number):
            return False
        figures.sort(key=lambda place: len(columns[place].categories))  # the quickest first
        if summed := all(_is_sum(columns[place], at) for place in figures):
            self._leave_out(TOTALS, number, list(row.values()))
        return summed

    def _fewest_summed(self, row: Mapping[int, str], figures: list[int], number: int) -> float:
        """The less a row looks like totals, the more rows it takes to rule out chance."""
        if any(map(says_total, row.values())):
            return 2
        if 0 not in row and all(map(_is_number, row.values())):
            return 3
        if len(figures) == len(row):
            return 4
        # The last row may say "total" in any language. Codes, though, may add up by chance.
        sizeable = any(len(row[place]) > 2 for place in figures)
        return 6 if sizeable and number == self.last_record else math.inf

    def notes(self) -> dict[str, str]:
        """What was left out, in one sentence for each reason."""
        sentences = {}
        for reason, rows in self._left_out.items():
            (number, text), *others = sorted(rows.items())
            more = f" So it is with {len(others):,} more." if others else ""
            sentences[reason] = f"{self.origin}, row {number:,}{reason.format(text[:40])}{more}"
        return sentences

    def tell(self, table: Table) -> None:
        """Note on a survey's table what was left out. Footnotes alone call for no warning."""
        for reason, sentence in self.notes().items():
            if reason != NOTE or min(self._left_out[reason]) < self.last_record:
                table.note(sentence)
            elif sentence not in table.notes:
                table.notes.append(sentence)

    def _leave_out(self, reason: str, number: int, row: Row) -> None:
        self._left_out.setdefault(reason, {})[number] = _first_text(row)

    def _is_figure(self, place: int, text: str) -> bool:
        """A number, a spreadsheet's error, or a date or identifier like its column's others."""
        return place in self._numeric and (
            _is_number(text)
            or _shape(text) in self._shapes.get(place, ())
            or bool(re.fullmatch(r"#[A-Z/0]+[!?]", text))
        )

    def _holds_units(self, row: Row) -> bool:
        """Such as "births per woman, %": words in the columns of figures, and hardly a figure."""
        cells = [(place, text) for place, text in _filled(row) if place in self._numeric]
        figures = [
            place
            for place, text in cells
            if (self._is_figure(place, text) or _DECIMAL.search(text))
            and not _THOUSANDS.fullmatch(text)
        ]
        if any(self._numeric[place] for place in figures) or says_total(_first_text(row)):
            return False
        return len(figures) * 2 < len(cells)

    def _lacks_figures(self, row: Row) -> bool:
        needed = (place for place, required in self._numeric.items() if required)
        return not all(self._is_figure(place, tidy(cell_at(row, place))) for place in needed)


def best_sheet(origin: str, names: Mapping[str, Row], merit: Callable[[str], int]) -> str:
    """The title of the first sheet of most merit. Others like it may hold more of the table."""
    best = max(names, key=merit)
    own = set(map(label_key, names[best])) - {""}
    alike = [
        title for title in names if len(own & set(map(label_key, names[title]))) * 2 > len(own)
    ]
    if len(alike) > 1:
        which = "the first" if best == alike[0] else "one"
        warn(f"{origin} has several sheets with these headings. Only {which} is read: '{best}'.")
    return best


def cell_at(row: Sequence[str], place: int) -> str:
    return row[place] if place < len(row) else ""


def _filled(row: Row, most: int | None = None) -> list[tuple[int, str]]:
    cells = ((place, tidy(text)) for place, text in enumerate(row) if text and not is_blank(text))
    return list(islice(cells, most))


def _first_text(row: Row) -> str:
    return "".join(text for _, text in _filled(row, 1))


def _numbers_the_columns(row: Row) -> bool:
    """As yearbooks do, with (1), (2) … or A, 1, 2, 3 …"""
    texts = [text for _, text in _filled(row)]
    if texts and len(texts[0]) == 1 and texts[0].isalpha():
        del texts[0]
    counts = [text.strip("()[]-") for text in texts] == [str(n + 1) for n in range(len(texts))]
    return counts and (len(texts) > 2 or not all(map(str.isdecimal, texts)))


def _has_digit(text: str) -> bool:
    return text.isdigit() or any(map(str.isdigit, text))


def _number(text: str, mark: str) -> float | None:
    return parse_number(text.strip(_MARKS), mark)


def _is_number(text: str) -> bool:
    return text.isdecimal() or any(_number(text, mark) is not None for mark in ".,")


def _shape(text: str) -> str:
    """`9-9-9` for any ISO date, `a9` for `W12`."""
    if text.isdecimal():
        return "9"
    return re.sub(r"[\s_]+", " ", re.sub(r"\d+", "9", re.sub(r"[^\W\d_]+", "a", tidy(text))))


def _is_sum(cells: pd.Categorical, at: int) -> bool:
    counts = np.bincount(cells.codes, minlength=len(cells.categories))
    for mark in ".,":
        values = np.array([_number(text, mark) for text in cells.categories], dtype=float)
        total = values[cells.codes[at]]
        # A total may have been taken before the figures were rounded.
        if np.isclose(np.nansum(values * counts) - total, total, rtol=0.005):
            return True
    return False
