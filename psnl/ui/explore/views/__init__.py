"""What Explore shows, as plain data for the browser to draw: a view in, a scene out."""

__all__ = ["contents", "details", "pictures", "searching", "steps", "styles", "subject", "view"]
