"""The largest input that is accepted. Each limit is far above real use."""

MAX_BYTES = 4 * 1024**3
"""A file's size, after unpacking."""
MAX_WORKBOOK_BYTES = 1024**3
"""A workbook's size after unpacking; lower, as a sheet is held in memory cell by cell."""
MAX_ROWS = 50_000_000
MAX_COLUMNS = 20_000
MAX_SPAN_DAYS = 36_600
"""From the first date of a series to its last: a century."""
MAX_COUNT = 1e12
MAX_INTERVAL_DAYS = 3_650
"""The longest day of a serial interval or a delay."""
