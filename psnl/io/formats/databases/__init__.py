"""The tables of interaction databases, whose columns are fixed: BioGRID, PSI-MITAB and HIPPIE."""

__all__ = ["biogrid", "hippie", "mitab"]
