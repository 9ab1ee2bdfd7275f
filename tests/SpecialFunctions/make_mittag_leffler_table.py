"""Prints random values of the Mittag-Leffler function, computed with mpmath.

    python3 make_mittag_leffler_table.py 600 2 > mittag-leffler-values.csv

The arguments are the number of rows and the seed. `condition` is |z E'(z) / E(z)|.
"""
import cmath
import math
import random
import sys

from mpmath import mp, mpc, mpf


def power_series(alpha, mu, z, root):
    """E and z E' from the definition, with enough digits for terms as large as exp(root)."""
    with mp.workdps(60 + int(0.9 * root)):
        value, slope, power, k = 0, 0, mpf(1), 0
        while True:
            term = power * mp.rgamma(alpha * k + mu)
            value, slope, power, k = value + term, slope + k * term, power * z, k + 1
            if k > 3 and abs(term) < 1e-30 * abs(value) and alpha * k + mu > root:
                return value, slope


def expansion(alpha, mu, z, root):
    """E and z E' from the expansion at infinity, whose smallest term is about exp(-root)."""
    with mp.workdps(60 + min(400, int(mp.log10(root)))):
        value, slope = 0, 0
        for turn in (-1, 0, 1):
            angle = (mp.arg(z) / mp.pi + 2 * turn) / alpha
            if -1 < angle <= 1:
                s = abs(z) ** (1 / alpha) * mp.expjpi(angle)
                if s.real > 1e5:
                    return mp.inf, mp.inf
                residue = s ** (1 - mu) * mp.exp(s) / alpha if s.real > -1e5 else 0
                value, slope = value + residue, slope + residue * (1 - mu + s) / alpha
        for k in range(1, 100000):
            x = mu - alpha * k
            term = -mp.rgamma(x) / z**k
            value, slope = value + term, slope - k * term
            bound = (mp.gamma(1 - x) if x < 0 else 2) / abs(z) ** k
            if bound < 1e-30 * abs(value) or bound < mpf("1e-400") or -x > root:
                return value, slope
    raise ArithmeticError("The expansion did not converge.")


def mittag_leffler(alpha, mu, z):
    alpha, mu, z = mpf(alpha), mpf(mu), mpc(z)
    root = abs(z) ** (1 / alpha)
    return (power_series if root < 110 + 3 * mu else expansion)(alpha, mu, z, root)


def random_case():
    uniform, choice = random.uniform, random.choice
    near = lambda x: x + choice([-1, 1]) * 10 ** uniform(-16, -1)
    alpha = choice([uniform(0.05, 1), uniform(0.05, 1), uniform(1, 2), near(1), 10 ** uniform(-6, -1),
                    choice([0.5, 1.0, 2.0, 2 - 10 ** uniform(-12, -1)])])
    mu = choice([1.0, alpha, alpha + 1, uniform(0, 3), uniform(0, 25),
                 choice([near(1), abs(near(alpha)), abs(alpha - 1) or 2.0, 10 ** uniform(-12, 2.1)])])
    radius = choice([10 ** uniform(-1, 2), 10 ** uniform(-1, 2), uniform(0, 130) ** alpha, uniform(0, 10) ** alpha,
                     10 ** uniform(-8, 8), 10 ** uniform(0, 300)])
    half_turns = choice([1, 1, 0, uniform(0.75, 1), uniform(-1, 1), uniform(-1, 1) * alpha, near(alpha)])
    if alpha < 0.03 and abs(math.log(radius)) < 0.1:
        return random_case()  # Both series would take millions of terms.
    z = radius * (1 - 2 * half_turns) if half_turns in (0, 1) else cmath.rect(radius, math.pi * half_turns)
    return alpha, mu, complex(z)


if __name__ == "__main__":
    rows = int(sys.argv[1])
    random.seed(int(sys.argv[2]))
    print("alpha,mu,re,im,value_re,value_im,condition")
    while rows:
        alpha, mu, z = random_case()
        value, slope = mittag_leffler(alpha, mu, z)
        if 1e-300 < abs(value) < 1e300 and abs(slope / value) < 1e6:
            value, condition = complex(value), float(abs(slope / value))
            print(f"{alpha},{mu},{z.real},{z.imag},{value.real},{value.imag},{condition:.2g}", flush=True)
            rows -= 1
