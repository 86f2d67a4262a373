"""The sizes past which psnl refuses at once, where it would otherwise run out of memory or time."""

MAX_NODES = 20_000_000
MAX_RANK = 512
MAX_TRIALS = 5_000
MAX_ITERATIONS = 100_000
