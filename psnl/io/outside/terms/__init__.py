"""Terms on nodes, in every format, and the ontology above them."""
