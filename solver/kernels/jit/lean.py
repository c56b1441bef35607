"""Spares LLVM the work that kernels have no use for, by way of numba's internals."""

from typing import Any

from llvmlite import binding
from numba.core import codegen, compiler


class _Library(codegen.JITCodeLibrary):
    """Optimises once. numba's earlier rounds prune reference counts, and we keep none."""

    def _optimize_functions(self, module: Any) -> None:
        """Only shrink the code, most of which packs and unpacks tuples, before it is copied."""
        module.data_layout = self._codegen._data_layout
        passes = binding.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, self._codegen._pass_builder())

    def _optimize_final_module(self) -> None:
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _LinkedLibrary(_Library):
    """Each kernel links in a copy of the function, so it needs no machine code of its own."""

    def _optimize_final_module(self) -> None:
        """Leave that to the kernel."""

    def _finalize_final_module(self) -> None:
        self._finalized = True
        variables = self._get_module_for_linking().global_variables
        # numba writes to a function's environment as soon as the function is compiled.
        environments = [str(each) for each in variables if "NumbaEnv" in each.name]
        self._final_module = binding.parse_assembly("\n".join(environments))
        super()._finalize_final_module()


class LeanCompiler(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        state = self.state
        kind = _LinkedLibrary if state.flags.no_cpython_wrapper else _Library
        state.library = kind(state.targetctx.codegen(), function.__qualname__)
        state.library.enable_object_caching()
        return super().compile_extra(function)
