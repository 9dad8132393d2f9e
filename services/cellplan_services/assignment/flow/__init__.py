"""The flow method: where machines stand and which are bought, priced by each piece's real way."""
