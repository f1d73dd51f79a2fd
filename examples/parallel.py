"""Far terms in several processes. Solutions pickle, and so do their terms."""

from concurrent.futures import ProcessPoolExecutor

from zseq import GF, Residue, ZVector, solve


def far_term(x: ZVector[Residue]) -> Residue:
    return x[10**18]


if __name__ == "__main__":
    primes = [101, 10007, 10**9 + 7, 2**127 - 1]
    solutions = [solve("a(n) = a(n-1) + a(n-2)", [0, 1], field=GF(p)) for p in primes]
    with ProcessPoolExecutor(2) as pool:
        for p, term in zip(primes, pool.map(far_term, solutions), strict=True):
            print(f"Fibonacci(10^18) mod {p} = {int(term)}")
