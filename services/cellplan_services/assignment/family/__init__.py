"""The family method: a cell for each part, priced by the machine hours that the cell lacks."""
