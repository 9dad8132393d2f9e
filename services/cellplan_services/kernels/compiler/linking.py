"""Optimises and assembles a kernel once, as a whole.

Left alone, numba does both for each function, and again inside each caller and each caller's
caller. Here it only translates.
"""

from collections.abc import Iterator
from typing import Any

from llvmlite import binding as llvm
from numba.core import codegen

from cellplan_services.kernels.loading import ENTRY

# All that the code may need from outside, as every process has the C library.
_C_LIBRARY = {"log", "exp", "pow", "sqrt", "fmod", "memcpy", "memmove", "memset"}
_C_LIBRARY |= {"memset_pattern16"}  # On macOS, LLVM fills an array of floats with this.


class Translated(codegen.JITCodeLibrary):
    """One function as LLVM text, with the functions that it calls. It never runs by itself."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)  # type: ignore[no-untyped-call]
        self.modules: list[str] = []

    def add_ir_module(self, ir_module: Any) -> None:
        self.modules.append(str(ir_module))

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


def object_file(library: Translated, machine: Any) -> bytes:
    """The machine code of a library that defines ENTRY."""
    whole, *others = (llvm.parse_assembly(text) for text in _modules(library, set()))
    for module in others:
        whole.link_in(module)
    for symbol in _symbols(whole):
        if not symbol.is_declaration and symbol.name != ENTRY:
            symbol.linkage = "linkonce_odr"  # Unlike "internal", this inlines no long functions.
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(whole, passes)
    needed = {symbol.name for symbol in _symbols(whole) if symbol.is_declaration}
    if foreign := {name for name in needed - _C_LIBRARY if not name.startswith("llvm.")}:
        raise TypeError(f"a kernel may not allocate or use numba's runtime, but needs {foreign}")
    code: bytes = machine.emit_object(whole)
    return code


def _symbols(module: Any) -> list[Any]:
    return [*module.functions, *module.global_variables]


def _modules(library: Any, seen: set[object]) -> Iterator[str]:
    if library not in seen:
        seen.add(library)
        yield from library.modules if isinstance(library, Translated) else [library.get_llvm_str()]
        for called in library._linking_libraries:
            yield from _modules(called, seen)
