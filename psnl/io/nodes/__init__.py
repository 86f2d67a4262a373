"""The small files beside a network: node tables, lists of names, and pairs."""
