"""Repeat a draw from the specification alone: python3 draw.py FILE SEED.

FILE is a document as `certify allocate` writes it.
"""
import json
import sys
from fractions import Fraction
from hashlib import sha256
from itertools import accumulate, count
from math import lcm


def draw(path: str, seed: str) -> tuple[str, int]:
    """Return the digest, and the number of the allocation drawn, from 1."""
    with open(path, encoding="utf-8") as file:
        doc = json.load(file, parse_float=str)
    agents, items = doc["agents"], doc["items"]
    lines = ["certify-digest-1", f"{len(agents)} {len(items)}"]
    lines += [f"{len(name.encode())}:{name}" for name in agents + items]
    lines += [" ".join(str(Fraction(v)) for v in row) for row in doc["valuations"]]
    chances = [Fraction(entry["probability"]) for entry in doc["lottery"]]
    for chance, entry in zip(chances, doc["lottery"]):
        owner = {item: agents.index(a) for a, bundle in entry["allocation"].items() for item in bundle}
        lines.append(" ".join([str(chance)] + [str(owner.get(item, -1)) for item in items]))
    digest = sha256("".join(line + "\n" for line in lines).encode()).hexdigest()

    blocks = (sha256(f"certify-draw-1\n{digest}\n{k}\n{seed}".encode()).digest() for k in count())
    tickets = lcm(*(chance.denominator for chance in chances))
    bits, winner = (tickets - 1).bit_length(), tickets
    while winner >= tickets:
        fresh = b"".join(next(blocks) for _ in range((bits + 255) // 256))
        winner = int.from_bytes(fresh, "big") >> (8 * len(fresh) - bits)
    return digest, next(k for k, total in enumerate(accumulate(chances), 1) if winner < total * tickets)


if __name__ == "__main__":
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    print("Digest: %s\nDrawn: allocation %d" % draw(sys.argv[1], sys.argv[2]))
