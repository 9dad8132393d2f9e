"""What it means when an operation stands in several rows. `settling` is the way in."""
