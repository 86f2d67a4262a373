"""The paper's protocol for comparing weight models."""
