"""The jobs service over HTTP."""
