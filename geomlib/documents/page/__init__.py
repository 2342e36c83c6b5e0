"""Self-contained HTML pages: about a design, and about the findings of a check."""

from .findings import findings_page
from .layout import html_page

__all__ = ["findings_page", "html_page"]
