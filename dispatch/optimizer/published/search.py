"""The published algorithms by name. Each is imported, and so compiled, only when asked for."""

import importlib
from collections.abc import Mapping

from dispatch.optimizer.published.parameters import PARAMETERS
from dispatch.optimizer.published.run import Run

# Options with which a tiny search is brief, and still calls every kernel.
REHEARSALS: dict[str, dict[str, object]] = {
    "stds": {},
    "aag1": {"population": 2, "patience": 1},
    "sa-rai": {"cooling": 0.5, "moves": 50},
    "giant-tour": {
        **{"population": 20, "generations": 2, "elite": 0.1, "interchange": 1, "mutation": 0},
        **{"uniform": 1, "heuristic": 1, "pmx": 1, "two_point": 0},
    },
    "coevolution": {"generations": 1, "population": 2, "islands": 1},
}


def search(run: Run, algorithm: str, options: Mapping[str, object]) -> None:
    """The result is left in `run.best`."""
    module = importlib.import_module(f"{__package__}.{algorithm.replace('-', '_')}")
    if len(run.jobs):
        module.search(run, PARAMETERS[algorithm].model_validate(options))
    else:
        run.open()
        run.submit()
