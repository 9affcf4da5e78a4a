"""From bytes to typed columns. Nothing here knows of any problem."""

from robustfast.io.tables._cells import folded, text_of, tidy
from robustfast.io.tables._dates import (
    DateOrder,
    looks_like_date,
    read_date,
    read_dates,
    settle_date_order,
)
from robustfast.io.tables._grids import MOST_ROWS, Grid, Rows
from robustfast.io.tables._headers import SHARED, Field, Schema, columns_named, identity
from robustfast.io.tables._names import AMBIGUOUS, by_id_or_name, first_that_fits, unresolved
from robustfast.io.tables._numbers import read_amount, read_amounts, settle_decimal_mark
from robustfast.io.tables._outline import OUTLINE_FIELDS, TOP, parents_by_depth, read_outline
from robustfast.io.tables._rows import leave_out_totals, switched_on
from robustfast.io.tables._search import (
    Header,
    TableOptions,
    find_header,
    find_other_table,
    without_header,
)
from robustfast.io.tables._source import (
    Readable,
    Source,
    Tabular,
    open_source,
    open_table,
)
from robustfast.io.tables._spans import LEAST_BYTES, coded_together, listed_rows
from robustfast.io.tables._table import Table, read_table
from robustfast.io.tables._units import (
    convert,
    is_time,
    read_measures,
    rough_sizes,
    shifts_of,
    stated_units,
)
from robustfast.io.tables._vocabulary import meaning, unit_name, word

__all__ = [
    "AMBIGUOUS",
    "LEAST_BYTES",
    "MOST_ROWS",
    "OUTLINE_FIELDS",
    "SHARED",
    "TOP",
    "DateOrder",
    "Field",
    "Grid",
    "Header",
    "Readable",
    "Rows",
    "Schema",
    "Source",
    "Table",
    "TableOptions",
    "Tabular",
    "by_id_or_name",
    "coded_together",
    "columns_named",
    "convert",
    "find_header",
    "find_other_table",
    "first_that_fits",
    "folded",
    "identity",
    "is_time",
    "leave_out_totals",
    "listed_rows",
    "looks_like_date",
    "meaning",
    "open_source",
    "open_table",
    "parents_by_depth",
    "read_amount",
    "read_amounts",
    "read_date",
    "read_dates",
    "read_measures",
    "read_outline",
    "read_table",
    "rough_sizes",
    "settle_date_order",
    "settle_decimal_mark",
    "shifts_of",
    "stated_units",
    "switched_on",
    "text_of",
    "tidy",
    "unit_name",
    "unresolved",
    "without_header",
    "word",
]
