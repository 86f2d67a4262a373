"""The sizes past which psnl refuses at once, where it would otherwise run out of memory or time."""

MAX_NODES = 20_000_000
MAX_RANK = 512
MAX_TRIALS = 5_000
MAX_ITERATIONS = 100_000

MAX_ROWS = 100_000_000
MAX_UNPACKED_BYTES = 32 << 30
MAX_LINE_BYTES = 16 << 20
MAX_COLUMNS = 100_000
MAX_DOCUMENT_BYTES = 1 << 30  # workbooks, Parquet inside an archive and GML, which are held whole
MAX_JSON_BYTES = 256 << 20  # parsed whole, it takes about ten times its size in memory
MAX_WEIGHT = 1e300  # past it, sums of weights overflow
MAX_CELLS = 50_000_000  # the rectangle that a sheet's cells span
# Real tables shrink 5 to 30 times. Past the allowance, this ratio marks a decompression bomb.
MAX_PACKING_RATIO = 200
PACKING_ALLOWANCE_BYTES = 128 << 20
