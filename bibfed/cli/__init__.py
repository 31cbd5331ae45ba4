"""The `bibfed` command, and the parts from which plugins build their own commands."""

from typing import TYPE_CHECKING

from bibfed._lazy import lazy_exports

if TYPE_CHECKING:
    from bibfed.cli.app import main
    from bibfed.cli.connection import Connection, connection_options
    from bibfed.cli.console import note, progress_bar
    from bibfed.cli.files import Files, file_arguments, write_entries
    from bibfed.cli.inputs import read_inputs
    from bibfed.cli.output import Output, exit_if_partial, output_options
else:
    __getattr__ = lazy_exports(
        __name__,
        {
            "bibfed.cli.app": "main",
            "bibfed.cli.connection": "Connection connection_options",
            "bibfed.cli.console": "note progress_bar",
            "bibfed.cli.files": "Files file_arguments write_entries",
            "bibfed.cli.inputs": "read_inputs",
            "bibfed.cli.output": "Output exit_if_partial output_options",
        },
    )

__all__ = [
    "Connection",
    "Files",
    "Output",
    "connection_options",
    "exit_if_partial",
    "file_arguments",
    "main",
    "note",
    "output_options",
    "progress_bar",
    "read_inputs",
    "write_entries",
]
