"""Small text and table files, in the forms in which people save them."""

import codecs
import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from plant.errors import NasosError, os_reason, quoted

MAX_TABLE_BYTES = 5_000_000
MAX_WORKBOOK_BYTES = 50_000_000  # once unzipped
MAX_WORKBOOK_CELLS = 5_000_000

Cell = str | float
Rows = list[tuple[int, list[Cell]]]  # each with its line number


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise NasosError(f"cannot read {path}: {os_reason(error)}.") from None
    if len(data) > limit:
        raise NasosError(f"{path} is larger than the limit of {limit // 1_000_000} MB.")
    return data


def encoding_of(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32; failing those, the Cyrillic or the Western Windows code page."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in data[:4]:
        return "utf-16-le" if data[0] else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError:
        # A curve has too few letters for a statistical guess. Accented letters touch plain
        # ones, and Cyrillic letters do not.
        letters = len(re.findall(rb"[\xc0-\xff]", data))
        accents = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", data))
        return "windows-1251" if letters > 2 * accents else "windows-1252"
    return "utf-8-sig"


def decode_text(data: bytes) -> str:
    """No-break spaces, which come with text from web pages, become plain ones."""
    return data.decode(encoding_of(data), "replace").replace("\xa0", " ")


def candidate_tables(path: Path) -> Iterator[Rows]:
    """Each sheet of a workbook, or a text file split by each usual delimiter.

    The caller knows its headings, so it takes the first table that has them.
    """
    data = read_bytes(path, MAX_TABLE_BYTES)
    if data.startswith(b"PK\x03\x04"):
        yield from _sheets(path, data)
        return
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise NasosError(f"{path} is an old or a locked Excel file. Save it as XLSX or CSV.")
    text = decode_text(data).rstrip("\x1a")
    for delimiter in ";\t,|":
        reader = csv.reader(
            io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True
        )
        try:
            yield [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error as error:
            raise NasosError(f"{path}:{reader.line_num}: {error}.") from None


def _sheets(path: Path, data: bytes) -> Iterator[Rows]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        _refuse_expansion(path, data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in workbook.sheet_names:
            rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
            yield [(line, [_cell(cell) for cell in row]) for line, row in enumerate(rows, 1)]
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise NasosError(f"{path} is not a readable workbook: {error}.") from None


def _cell(content: object) -> Cell:
    is_number = isinstance(content, int | float) and not isinstance(content, bool)
    return float(str(content)) if is_number else str(content).strip()


def _refuse_expansion(path: Path, data: bytes) -> None:
    """The reader allocates the whole rectangle of a sheet, however few cells it has."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_WORKBOOK_BYTES:
            raise NasosError(f"{path} unpacks to more than {MAX_WORKBOOK_BYTES // 10**6} MB.")
        for name in archive.namelist():
            places = re.findall(rb"""\br=["']([A-Z]{1,3})(\d{1,9})["']""", archive.read(name))
            rows = max((int(row) for _, row in places), default=0)
            columns = max(
                (_column_number(letters) for letters in {p[0] for p in places}), default=0
            )
            if rows * columns > MAX_WORKBOOK_CELLS:
                raise NasosError(f"{path} has a sheet of more than {MAX_WORKBOOK_CELLS:,} cells.")


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}


def decimal_mark(cells: list[str]) -> str | None:
    """The decimal mark of a table, where some cell settles it: 0,5 does and 1,305 does not."""
    for cell in cells:
        if (match := re.fullmatch(r"[-+−]?[\d\s.,']*([.,])\d+(?:[eE][-+]?\d+)?\s*%?", cell)) and (
            not _GROUPED[match[1]].fullmatch(cell)
        ):
            return match[1]
    return None


def cell_number(cell: str, mark: str | None) -> float:
    """The number in a cell of a table whose decimal mark is `mark`."""
    text = re.sub(r"[\s'’]", "", cell).replace("−", "-")
    if mark is None and _GROUPED[","].fullmatch(text):
        whole, fraction = text.replace(",", ""), text.replace(",", ".")
        raise NasosError(f"{quoted(cell)} is ambiguous. Write {whole} or {fraction}.")
    thousands = "." if mark == "," else ","
    if _GROUPED[thousands].fullmatch(text.partition(mark or ".")[0]):
        text = text.replace(thousands, "")
    if not re.fullmatch(r"[-+]?(\d{1,30}[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,2})?", text):
        raise NasosError(f"{quoted(cell)} is not a number.")
    return float(text.replace(",", "."))
