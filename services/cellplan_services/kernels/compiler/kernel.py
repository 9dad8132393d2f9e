"""Has numba translate a kernel and all that it calls, and gives it an entry for ctypes."""

import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import compiler
from numba.core.registry import cpu_target

from cellplan_services.kernels.arguments import Layout
from cellplan_services.kernels.compiler import lanes, tables
from cellplan_services.kernels.compiler.linking import Translated, object_file
from cellplan_services.kernels.inner import CALLABLE
from cellplan_services.kernels.loading import ENTRY

_jit: Any = numba.njit
_unliteral: Any = types.unliteral
# Without its runtime, numba counts no references, which would cost more than the arithmetic.
_OPTIONS = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
# Numba's passes for features that kernels do without.
_NEEDLESS = {
    "AnnotateTypes",
    "FindLiterallyCalls",
    "InlineClosureLikes",
    "InlineInlinables",
    "InlineOverloads",
    "LiteralPropagationSubPipelinePass",
    "LiteralUnroll",
    "MakeFunctionToJitFunction",
    "NopythonRewrites",
    "RewriteDynamicRaises",
    "WithLifting",
}


def compile_kernel(module: str, parameters: Layout) -> bytes:
    kernel, context = getattr(import_module(module), parameters.name), _context()
    for named, function, inline in CALLABLE:
        if not hasattr(named, "_numba_type_"):
            named._numba_type_ = types.Dispatcher(_dispatcher(function, inline))
    table, dispatcher = tables.TableType(parameters), kernel._numba_type_.dispatcher
    signature = tuple(kind for kind, _ in table.fields.values())
    dispatcher.compile(signature)
    translated = dispatcher.overloads[signature]
    library = context.codegen().create_library(ENTRY)
    library.add_ir_module(_entry(context, table, translated))
    library.add_linking_library(translated.library)
    return object_file(library, context.codegen()._tm)


@cache
def _context() -> Any:
    """Numba, changed for good so that it only translates. This process does nothing else."""
    # Numba would import this only to see that it is there. No kernel may call it.
    sys.modules["scipy.linalg.cython_blas"] = None  # type: ignore[assignment]
    tables.register()
    lanes.register()
    context: Any = cpu_target.target_context
    context.refresh()
    context.codegen()._library_class = Translated
    context.codegen().set_env = lambda *_: None
    return context


@cache  # A numba type holds its dispatcher only weakly.
def _dispatcher(function: Callable[..., Any], inline: bool) -> Any:
    dispatcher = _jit(forceinline=inline, pipeline_class=_Pipeline, **_OPTIONS)(function)
    # Otherwise the function is translated once more for every constant that it is given.
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda given, named: template([*map(_unliteral, given)], named)
    return dispatcher


class _Pipeline(compiler.Compiler):
    def define_pipelines(self) -> Any:
        [pipeline] = super().define_pipelines()  # type: ignore[no-untyped-call]
        pipeline.passes = [each for each in pipeline.passes if each[0].__name__ not in _NEEDLESS]
        return [pipeline]


def _entry(context: Any, table: tables.TableType, translated: Any) -> Any:
    module, signature = context.create_module(ENTRY), translated.signature
    pointers = tables.WORD.as_pointer(), ir.DoubleType().as_pointer()
    entry = ir.Function(module, ir.FunctionType(ir.IntType(32), pointers), ENTRY)
    builder, (words, result) = ir.IRBuilder(entry.append_basic_block()), entry.args
    arguments = [tables.read_field(context, builder, table, words, name) for name in table.fields]
    status, value = context.call_internal_no_propagate(
        builder, translated.fndesc, signature, arguments
    )
    if signature.return_type != types.none:
        builder.store(context.cast(builder, value, signature.return_type, types.float64), result)
    builder.ret(builder.zext(status.is_error, ir.IntType(32)))
    return module
