"""How far a list can be trusted: later releases, hidden edges and second networks."""

__all__ = ["bands", "confirmation", "outlook", "rates", "record"]
