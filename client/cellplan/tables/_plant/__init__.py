"""Stage 6: the records to a plant, with the account of its reading; and a plant to clean tables."""
