"""Put a Plotly figure on a page."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import streamlit as st

if TYPE_CHECKING:
    import plotly.graph_objects as go


def show(figure: go.Figure, *, key: str | None = None, tools: bool = True, **options: Any) -> Any:
    """Draw a chart at full width. Options such as `on_select` go to `st.plotly_chart`."""
    config = {
        "displayModeBar": "hover" if tools else False,
        "modeBarButtonsToRemove": ["autoScale2d", "zoomIn2d", "zoomOut2d"],
        "toImageButtonOptions": {"filename": "psnl", "scale": 2},
    }
    return st.plotly_chart(figure, key=key, config=config, **options)
