"""Which of a part's routing versions holds. `choosing` is the way in."""
