"""From the rows that a reader found to a network, under the same rules for every format."""
