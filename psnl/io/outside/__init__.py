"""Outside evidence: read it, match its names to a network's nodes, and attach it."""

from psnl.io.outside.attaching import attach
from psnl.io.outside.companions import companions
from psnl.io.outside.names.accessions import accessions_of
from psnl.io.outside.roles import guess_role

__all__ = ["accessions_of", "attach", "companions", "guess_role"]
