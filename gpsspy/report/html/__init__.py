"""A run as one web page that needs no network."""

from gpsspy.report.html.document import page

__all__ = ["page"]
