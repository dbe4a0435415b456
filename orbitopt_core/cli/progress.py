"""Progress, on standard error so that standard output stays the answer alone."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


def tell(sentence: str) -> None:
    print(sentence, file=sys.stderr, flush=True)


def compile_solver() -> None:
    """Load the kernels; the first time, say that they are being compiled."""
    from orbitopt_core.studies.solve import warm_up

    warm_up(tell)


@contextmanager
def progress_bar(delay_s: float = 1.0) -> Iterator[Callable[[str, float], None]]:
    """A bar that names the stage, and shows only if the work outlasts `delay_s`."""
    from tqdm import tqdm

    with tqdm(
        total=100,
        delay=delay_s,
        leave=False,
        miniters=0,
        mininterval=0.1 if sys.stderr.isatty() else 2,
        bar_format="{percentage:3.0f}% |{bar:20}| {elapsed} {desc}",
    ) as bar:

        def report(stage: str, fraction: float) -> None:
            bar.set_description_str(stage, refresh=False)
            bar.update(round(100 * min(max(fraction, 0), 1)) - bar.n)

        yield report
