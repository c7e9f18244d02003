"""How much a file may hold. Each limit is well above real use, and is checked before the memory is spent."""

MEGABYTE = 1_000_000

MOST_BYTES = 250_000_000
MOST_UNPACKED_BYTES = 600_000_000  # of a workbook
MOST_STRING_BYTES = 150_000_000  # of a workbook's shared strings, which are held in memory
MOST_PACKING = 100  # the highest compression ratio of a workbook's large part; Excel's is about 10
MOST_SHEETS = 200
MOST_TOML_BYTES = 5_000_000
MOST_ROWS = 2_000_000
MOST_PASTED = 1_000  # rows sent into a run at once
MOST_COLUMNS = 500
MOST_CELLS = 60_000_000
MOST_LINE = 50_000  # characters
MOST_SYMBOLS = 5_000
MOST_LISTED_ALIKE = 10  # warnings of one kind, or names in one warning
MOST_TEXT = 200  # characters in an id, a symbol, a broker or a key
MOST_TRADERS = 200  # of one kind, in one symbol
MOST_ACTIVITY = 100
MOST_WORK = 3_000_000  # traders × activity × seconds, in one symbol; the demo has 18,000
MOST_TOTAL_WORK = 30_000_000
MOST_MESSAGES = 10_000  # imbalance messages, in one symbol
MOST_LEGS = 1_000
MOST_BASKET_ROWS = 50_000  # a world fund has some 10,000, and most are left out
