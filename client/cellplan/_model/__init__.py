"""Plain data. Each class mirrors the message of its name in the contract, field for field."""
