"""Which node a name in an outside file means."""
