"""Readings that were taken elsewhere. docs/formats.md lists the formats."""

from onequery.counts.reading import BIT_ORDERS, MAX_BYTES, Counts, Source, read_counts

__all__ = ["BIT_ORDERS", "MAX_BYTES", "Counts", "Source", "read_counts"]
