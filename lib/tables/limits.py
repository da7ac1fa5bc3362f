"""The largest inputs accepted. Each is checked before the work that it would make slow."""

FILE_BYTES = 4 * 10**9
WORKBOOK_BYTES = 10**9  # unpacked
COLUMNS = 5_000
LEVELS_UNASKED = 250
LEVELS = 1_000
CLASSES = 50
COEFFICIENTS = 5_000
DESIGN_CELLS = 500 * 10**6
