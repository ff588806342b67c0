"""`--workers` and `--scheduler`, for the commands that run many trials or simulations."""

import functools
from typing import Any

import click

from realoptions.cli.options import Command


def worker_options(command: Command) -> Command:
    """Run a command with workers at hand. Processes start only if some work is worth sharing."""

    @click.option(
        "--workers", type=click.IntRange(min=1), help="Processes to use. Default: one for each core."
    )
    @click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
    @functools.wraps(command)
    def sharing(*arguments: Any, workers: int | None, scheduler: str | None, **options: Any) -> None:
        from realoptions.analysis.simulation.workers import dask_workers, local_workers
        from realoptions.parallel import working_on

        if workers and scheduler:
            raise click.UsageError("Give --workers or --scheduler, not both.")
        with dask_workers(scheduler) if scheduler else local_workers(workers) as pool, working_on(pool):
            command(*arguments, **options)

    return sharing
