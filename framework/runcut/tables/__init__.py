"""Reading tables as people and spreadsheets save them, and writing them back."""

from runcut.tables.locate import Table, find_table, is_workbook, noting_unread, read_named, tables_in
from runcut.tables.numbers import Numbers, read_text
from runcut.tables.reader import parse_table, read_table
from runcut.tables.record import Record, keyed
from runcut.tables.rows import count_cells
from runcut.tables.sheets import Sheet
from runcut.tables.text import SEPARATORS, clean, csv_text, decode, other_encoding, protected
from runcut.tables.unread import nearest, unread_columns
from runcut.tables.values import (
    Minutes,
    Usually,
    clock,
    fold,
    parse_clock,
    parse_date,
    parse_integer,
    parse_minutes,
    parse_number,
    parse_seconds,
)

__all__ = [
    "SEPARATORS",
    "Minutes",
    "Numbers",
    "Record",
    "Sheet",
    "Table",
    "Usually",
    "clean",
    "clock",
    "count_cells",
    "csv_text",
    "decode",
    "find_table",
    "fold",
    "is_workbook",
    "keyed",
    "nearest",
    "noting_unread",
    "other_encoding",
    "parse_clock",
    "parse_date",
    "parse_integer",
    "parse_minutes",
    "parse_number",
    "parse_seconds",
    "parse_table",
    "protected",
    "read_named",
    "read_table",
    "read_text",
    "tables_in",
    "unread_columns",
]
