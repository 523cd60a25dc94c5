"""The released name of the `quality` benchmark."""

import typer

from hfs_opt.experiments.benchmarks.quality import main

if __name__ == "__main__":
    typer.run(main)
