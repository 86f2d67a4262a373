"""PSNL and its rivals, behind one interface."""
