"""The command line: `gearwright ARGS` and `blender -c gearwright ARGS`."""

import os
import shutil
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from ...geomlib.errors import GearwrightError
from .arguments import make_parser

BAD_INPUT = 2
INTERRUPTED = 130


def main(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status."""
    # Blender, and a request to end, would stop the program where it stands and leave its staging folder.
    handlers = {number: signal.signal(number, signal.default_int_handler) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        options = make_parser().parse_args(arguments)
        return options.command(options)
    except SystemExit as request:
        return request.code if isinstance(request.code, int) else 0
    except GearwrightError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except MemoryError:
        print("There is not enough memory. Use a larger tolerance, or fewer gears or frames.", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted. No file was left half written.", file=sys.stderr)
        return INTERRUPTED
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler or signal.SIG_DFL)


def run() -> None:
    """The `gearwright` program."""
    status = main(sys.argv[1:])
    if bpy := sys.modules.get("bpy"):
        # The bpy module can hang as it shuts down, for one after a file with a Python driver. So it is not shut down.
        if (scratch := Path(bpy.app.tempdir)).name.startswith("blender_"):
            shutil.rmtree(scratch, ignore_errors=True)
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)
