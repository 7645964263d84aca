"""The process that `dispatch` and `python -m dispatch_tui` start."""

import gc
import io
import sys


def main() -> None:
    # Start-up makes many objects and no garbage. Looking for some, then and at exit, would be a quarter of `do`.
    gc.set_threshold(200_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    from dispatch_tui.cli import dispatch

    try:
        # On Windows click would expand %NAME%, $$ and *.txt in every argument, the words of a note included.
        dispatch(prog_name="dispatch", windows_expand_args=False)
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()
