"""Turns a kernel into machine code with numba. Only the compiling child process imports this."""
