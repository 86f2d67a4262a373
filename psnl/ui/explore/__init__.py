"""The Explore page. Other pages link to it by `links`, and share `modules` and `enrichment`."""
