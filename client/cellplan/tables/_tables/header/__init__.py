"""Which row is the header, and which of its columns has each role. `search` is the way in."""
