"""Plain data, and its summaries in words. Each class mirrors the message of its name."""
