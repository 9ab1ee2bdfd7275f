"""Prints random profiles and their convolutions with the Mittag-Leffler kernel, computed with mpmath.

    python3 make_convolution_table.py 12 1 > convolution-values.json

The arguments are the number of profiles and the seed. A profile is a sum of powers (t - b)^k switched on at its
breaks b, and each has a closed form; 250 digits absorb their cancellation. `scale` is the convolution of a bound
on |g|: on each panel, the sum of the coefficients' moduli.
"""
import functools
import json
import math
import random
import sys

from mpmath import mp, mpf

mp.dps = 250
NEGLIGIBLE = mpf("1e-200")


@functools.cache
def reciprocal_gamma(gamma, multiple, k):
    return mp.rgamma(mpf(gamma) * multiple + k + 1)


@functools.cache
def response(gamma, rate, t, k):
    """The convolution of t^k / k!, which is t^(gamma + k) E_{gamma, gamma + k + 1}(-rate t^gamma)."""
    if t <= 0:
        return mpf(0)
    x = rate * t**gamma
    near = x ** (1 / gamma) < 200
    total, power = 0, mpf(1) if near else 1 / x
    for n in range(10**6):
        total += power * reciprocal_gamma(gamma, n + 1 if near else -n, k)
        power *= -x if near else -1 / x
        size = abs(power) * (reciprocal_gamma(gamma, n + 1, k) if near else 1)
        if n > k + 2 and (size < NEGLIGIBLE * abs(total) or not near and gamma * n > 200):
            return t ** (mpf(gamma) + k) * total
    raise ArithmeticError("The series did not converge.")


def convolution(breaks, panels, gamma, rate, time):
    total = 0
    for start, end, series in zip(breaks, breaks[1:], panels):
        for k in range(len(series) if start < time else 0):
            at_end = [c * mpf(math.comb(n + k, k) * math.perm(n, k)) for n, c in enumerate(series)]
            at_start = [c * (-1) ** (n + k) for n, c in enumerate(at_end)]
            total += (sum(at_start) * response(gamma, rate, mpf(time) - start, k)
                      - sum(at_end) * response(gamma, rate, mpf(time) - end, k)) / (mpf(end) - start) ** k
    return float(total)


def random_profile(kind):
    def series(degree, size=1):
        fall = random.choice([1, 0.5])
        return [size * round(random.uniform(-1, 1), 3) * fall**n for n in range(degree + 1)]

    if kind == 0:  # Rough, with jumps.
        breaks = [0, *sorted(random.random() for _ in range(2)), 1]
        return breaks, [series(random.choice([0, 1, 5, 12, 20])) for _ in breaks[1:]]
    if kind == 1:  # A short pulse.
        start = random.uniform(0.1, 0.5)
        return [0, start, start + 10 ** random.uniform(-9, -1), 0.75, 1], [[0], series(3), [0], [0]]
    breaks = [0, 1e-40, 1e-25, 1e-12, 1e-6, 0.01, 1]  # Singular at 0.
    return breaks, [series(2, end**-0.9) for end in breaks[1:]]


def random_case(kind):
    breaks, panels = random_profile(kind)
    end = 10 ** random.uniform(-6, 4)
    breaks = [b * end for b in breaks]
    inner = random.choice(breaks[1:-1])
    times = sorted([end * 10 ** random.uniform(-13, 0), inner, math.nextafter(inner, end), end * random.random(), end])
    bounds = [[sum(map(abs, series))] for series in panels]
    orders = []
    for gamma in (random.choice([0.01, 0.05, 0.99, 1.0]), round(random.uniform(0.1, 0.95), 2)):
        rates = [0, 0.3 / end**gamma, 10 ** random.uniform(0.5, 3) / end**gamma, 10 ** random.uniform(3, 30)]
        table = lambda g: [convolution(breaks, g, mpf(gamma), rate, t) for t in times for rate in rates]
        scale = [float(f"{s:.2g}") for s in table(bounds)]
        orders.append({"gamma": gamma, "rates": rates, "values": table(panels), "scale": scale})
    return {"breaks": breaks, "panels": panels, "times": times, "orders": orders}


if __name__ == "__main__":
    random.seed(int(sys.argv[2]))
    for index in range(int(sys.argv[1])):
        print("," if index else "[", json.dumps(random_case(index % 3)), flush=True)
    print("]")
