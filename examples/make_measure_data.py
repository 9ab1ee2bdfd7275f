"""Writes the synthetic measurements for tablet.toml and breakthrough.toml. It needs mpmath, and nothing of FracNative.

    python3 make_measure_data.py

Both solutions have a Laplace transform in t that is known in closed form or as a series. Talbot's method inverts it.
"""
import cmath
import random
from pathlib import Path

from mpmath import mp

GAMMA, D, RADIUS, HEIGHT = 0.75, 0.12, 4, 3
WEIGHT, ALPHA, K, DEPTH = 1.5, 0.6, 0.4, 0.1
ZEROS = [float(mp.besseljzero(0, m)) for m in range(1, 201)]
NOISE = random.Random(1)


def invert(transform, t):
    return float(mp.invertlaplace(lambda s: transform(complex(s)), t, method="talbot", degree=20)) if t > 0 else 0.0


def remaining(s):
    """The mean of u: a Bessel series along the radius, with each term in closed form along the axis."""

    def term(zero):
        rate = s**GAMMA + D * (zero / RADIUS) ** 2
        q = cmath.sqrt(rate / D) * HEIGHT / 2
        return 4 / zero**2 * (1 - cmath.tanh(q) / q) / rate

    return s ** (GAMMA - 1) * sum(map(term, ZEROS))


def outflow(s):
    """The release rate at x = 1, from a unit dose in x < DEPTH."""
    q = cmath.sqrt((s + WEIGHT * s**ALPHA) / K)
    return cmath.sinh(q * DEPTH) / (q * DEPTH * cmath.cosh(q))


def write(name, truth, probe, rows):
    lines = [f"# SYNTHETIC data from make_measure_data.py: {truth}", f"t,{probe},{probe} (SD)"]
    lines += [f"{t:g},{value + NOISE.gauss(0, sd):.4g},{sd:.2g}" for t, value, sd in rows]
    Path(__file__).with_name(f"{name}-synthetic.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


released = [(t, 1 - invert(remaining, t)) for t in (0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 8, 10, 12, 16, 20, 24)]
write("tablet", f"gamma = {GAMMA} and D = {D}", "released", [(t, u, 0.003 + 0.008 * u) for t, u in released])

times = [round(0.2 * 1.2**k, 2) for k in range(32)]
leaving = [(t, invert(outflow, t)) for t in times]
write("breakthrough", f"w = {WEIGHT}, alpha = {ALPHA} and K = {K}", "outflow", [(t, q, 0.01 * q) for t, q in leaving])
