#!/bin/sh
# Runs `cellplan` in the image. Numba reads compiled kernels only from a folder that it can write,
# so those built with the image are first copied to one.
cp -RT /opt/kernels "$NUMBA_CACHE_DIR" || echo "/tmp must be writable; compiling afresh" >&2
exec cellplan "$@"
