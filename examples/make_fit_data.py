"""Prints the synthetic measurements for fit.toml. It needs mpmath, and nothing of FracNative.

    python3 make_fit_data.py > fit-synthetic.csv

On (0, 1) with u = 0 at both ends and u = 1 at t = 0, the solution is the series

    u(x, t) = sum over odd n of 4/(n pi) sin(n pi x) E_gamma(-(n pi)^(2 beta) t^gamma).

Its Laplace transform in t has the terms s^(gamma - 1) / (s^gamma + (n pi)^(2 beta)), and Talbot's method inverts it.
"""
import random

from mpmath import fp, mp

GAMMA, BETA, NOISE, SEED = 0.6, 0.8, 0.01, 1
PROBES = {"edge": 0.1, "quarter": 0.25, "centre": 0.5}
TIMES = [float(f"{10 ** (-3 + 3 * k / 19):.3g}") for k in range(20)]
MODES = [n * fp.pi for n in range(1, 4000, 2)]


def solution(x, t):
    terms = [(4 / k * fp.sin(k * x), k ** (2 * BETA)) for k in MODES]

    def transform(s):
        power = complex(s) ** GAMMA
        return power / complex(s) * sum(weight / (power + rate) for weight, rate in terms)

    return float(mp.invertlaplace(transform, t, method="talbot", degree=20))


noise = random.Random(SEED)
print(f"# SYNTHETIC data from make_fit_data.py: gamma = {GAMMA} and beta = {BETA} with {NOISE:.0%} noise")
print("t", *PROBES, sep=",")
for time in TIMES:
    print(time, *(f"{solution(x, time) * (1 + noise.gauss(0, NOISE)):.5g}" for x in PROBES.values()), sep=",")
