"""Round robin for goods, with a bug for `certify hunt` to find.

    certify hunt --rule-cmd 'python3 examples/round_robin.py' --claim EF1
    certify hunt --rule-cmd 'python3 examples/round_robin.py --lines' --stream --claim EF1

It reads one instance document on its standard input, and prints a bare
allocation: for each agent, the positions of her items. With --lines it does
so for each line of its input.
"""

from __future__ import annotations

import json
import sys


def round_robin(valuations: list[list[int]]) -> list[list[int]]:
    """Let the agents take turns, each picking her best remaining item."""
    bundles: list[list[int]] = [[] for _ in valuations]
    remaining = set(range(len(valuations[0])))
    for turn in range(len(remaining)):
        agent = turn % len(valuations)
        values = valuations[agent]
        # The bug: index() finds the first item of the best value, which may be
        # taken already. The fallback hides that, and so a tie can cost an agent
        # her pick. The right line is: item = max(remaining, key=values.__getitem__)
        item = values.index(max(values[j] for j in remaining))
        if item not in remaining:
            item = min(remaining)
        remaining.remove(item)
        bundles[agent].append(item)
    return bundles


if __name__ == "__main__":
    documents = sys.stdin if "--lines" in sys.argv else [sys.stdin.read()]
    for document in documents:
        print(json.dumps(round_robin(json.loads(document)["valuations"])), flush=True)
