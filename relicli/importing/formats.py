"""From a file in any format to a table. The format is known by the content, not by the name."""

from pathlib import Path

from relicli.importing.sheets import sheet_columns
from relicli.reading import files
from relicli.reading.cells import text_cells
from relicli.reading.columns import Columns
from relicli.reading.findings import Findings
from relicli.reading.header import to_columns
from relicli.reading.json_tables import is_json, json_columns
from relicli.reading.options import FileOptions
from relicli.reading.parquet import is_parquet, parquet_columns
from relicli.reading.text import decode_data
from relicli.reading.workbook import Workbook, is_workbook
from relicli.support import limits
from relicli.support.advice import Option
from relicli.support.errors import InputError


def read_table(path: Path, options: FileOptions, findings: Findings) -> Columns:
    is_piped = str(path) == files.STANDARD_INPUT and findings.purpose.is_one_off
    content = files.read_standard_input() if is_piped else files.read_bytes(path, limits.DATA_BYTES)
    name, content, sheet = files.unpacked(files.File(files.display_name(path), content, options.sheet))
    options = options.model_copy(update={"sheet": sheet})
    if options.encoding and (is_workbook(content) or is_parquet(content, name)):
        findings.note(Option("encoding"), f" has no effect, since {name} is not a text file.")
    if is_workbook(content):
        return sheet_columns(Workbook(content, name), options, findings)
    if is_parquet(content, name):
        _refuse_sheet(name, options)
        return parquet_columns(content, name, options, findings)
    text = decode_data(content, name, options, findings)
    del content  # a large file's bytes would otherwise stay in memory beside its cells
    if is_json(text, name):
        return json_columns(text, name, options, findings)
    _refuse_sheet(name, options)
    cells = text_cells(text, name, options.decimal)
    del text
    return to_columns(cells, options, findings)


def _refuse_sheet(name: str, options: FileOptions) -> None:
    if options.sheet is not None:
        raise InputError(f"{name}: holds one table, and has no sheets. Leave ", Option("sheet"), " out.")
