"""Tries random designs by the thousand: `python tools/random_designs.py [FIRST] [COUNT]`. Prints each fault."""

import sys
import traceback
import warnings
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from support.random_designs import featured_design, framed_trial, random_design, trial
from support.random_mechanisms import mechanism_trial, random_mechanism


def outcome(seed: int) -> str:
    """Of each six rounds through the pairings, one has features, one has frames and one is of mechanisms."""
    try:
        kind = seed // 12 % 6
        if kind == 5:
            return mechanism_trial(random_mechanism(seed // 72 * 12 + seed % 12), seed)
        return framed_trial(seed) if kind == 4 else trial((featured_design if kind == 3 else random_design)(seed), seed)
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        print(f"seed {seed}: {Path(place.filename).name}:{place.lineno} {error!r}", flush=True)
        return "faulty"


if __name__ == "__main__":
    warnings.simplefilter("error", RuntimeWarning)
    first, count = (int(word) for word in [*sys.argv[1:], *["0", "10000"][len(sys.argv) - 1 :]])
    counts = Counter(map(outcome, range(first, first + count)))
    print(dict(counts))
    sys.exit(bool(counts["faulty"]))
