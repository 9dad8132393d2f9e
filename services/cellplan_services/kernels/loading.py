"""Makes compiled code callable in this process."""

import ctypes
import threading

from llvmlite import binding as llvm

from cellplan_services.kernels.arguments import Table

# Each kernel's code has this one function. It takes the table of arguments and a place for the
# result, and gives 0 unless the kernel raised an exception.
ENTRY = "enter_kernel"
_Entry = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.POINTER(ctypes.c_double))

_loading = threading.Lock()


class MachineCode:
    def __init__(self, object_file: bytes) -> None:
        with _loading:
            llvm.initialize_native_target()
            llvm.initialize_native_asmprinter()
            machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
                jit=True
            )
            self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
            self._engine.add_object_file(llvm.ObjectFileRef.from_data(object_file))
            self._engine.finalize_object()
            if not (address := self._engine.get_function_address(ENTRY)):
                raise LookupError(f"the code has no {ENTRY}")
            self._entry = _Entry(address)
            # A search on another thread may still be in this code as the interpreter shuts down.
            self._engine.detach()

    def run(self, arguments: Table) -> float:
        result = ctypes.c_double()
        if self._entry(arguments.address, result):
            raise RuntimeError(f"the kernel {arguments.layout.name} raised an exception")
        return result.value
