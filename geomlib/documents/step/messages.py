# pyright: reportAttributeAccessIssue=false, reportMissingImports=false
"""OpenCascade's own messages."""

from collections.abc import Iterator
from contextlib import contextmanager

from OCP.Message import Message


@contextmanager
def quiet() -> Iterator[None]:
    """Keep OpenCascade's statistics off standard output."""
    messenger = Message.DefaultMessenger_s()
    printers = list(messenger.Printers())
    for printer in printers:
        messenger.RemovePrinter(printer)
    try:
        yield
    finally:
        for printer in printers:
            messenger.AddPrinter(printer)
