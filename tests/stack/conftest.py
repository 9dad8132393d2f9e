import sys

# Envoy comes from PyPI for Linux only, and replicas need its whole range of loopback addresses.
collect_ignore_glob = [] if sys.platform == "linux" else ["test_*.py"]
