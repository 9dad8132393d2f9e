"""Tables with a row for each operation or booking of an order. `rows` is the way in."""
