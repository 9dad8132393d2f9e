"""Stage 6: the records to a plant, with how it was read; and a plant to clean tables."""
