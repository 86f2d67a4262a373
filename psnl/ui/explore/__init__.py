"""The Explore page. Other pages link to it by `links`, and share `modules` and `enrichment`."""

__all__ = ["columns", "enrichment", "links", "modules", "page", "views"]
