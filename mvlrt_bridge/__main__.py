"""``python -m mvlrt_bridge`` is the ``mvlrt`` command."""

from ._cli.main import main

if __name__ == "__main__":
    main(prog_name="mvlrt")
