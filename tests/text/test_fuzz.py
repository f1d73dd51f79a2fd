import random
import re

from fuzzing import SEEDS, WORDS, check


def mutated(rng):
    parts = re.findall(r"\w+|\W", rng.choice(SEEDS))
    for _ in range(rng.randint(1, 3)):
        i = rng.randrange(len(parts))
        parts[i : i + rng.randint(0, 2)] = [rng.choice(["", " "]) + rng.choice(WORDS) for _ in range(rng.randint(0, 2))]
    return "".join(parts)


def test_mutated_text_raises_only_zseq_errors():
    rng = random.Random(0)
    for _ in range(3000):
        check(mutated(rng))
