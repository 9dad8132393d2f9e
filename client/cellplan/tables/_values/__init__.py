"""One word, name, number, unit or date at a time, however it is spelt."""
