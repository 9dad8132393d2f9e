"""Works out a plan's figures afresh, judges it, and puts both in the caller's names."""
