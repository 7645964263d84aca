"""An import-linter contract that forbids any circle of modules.

The built-in `acyclic_siblings` compares only the children of a package, so it misses a circle between a package's
`__init__` and a module inside it.
"""

from graphlib import CycleError, TopologicalSorter

from importlinter import Contract, ContractCheck, output


class NoCircles(Contract):
    """No module imports itself by way of others. Late and `TYPE_CHECKING` imports count."""

    def check(self, graph, verbose):
        imports = {module: graph.find_modules_directly_imported_by(module) for module in sorted(graph.modules)}
        try:
            TopologicalSorter(imports).prepare()
        except CycleError as error:
            return ContractCheck(kept=False, metadata={"circle": error.args[1][::-1]})
        return ContractCheck(kept=True)

    def render_broken_contract(self, check):
        output.print_error("These modules import each other in a circle:")
        output.print_error(" ->\n".join(check.metadata["circle"]), bold=False)
