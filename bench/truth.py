"""What baseline.py needs to know of the problems."""
import numpy as np

# The numbers of the advection problem's five axes.
AXIS = np.arange(1, 6, dtype=float)


def kdv(t: float, x: np.ndarray) -> np.ndarray:
    """The two solitons of configs/kdv.yaml: 2 (log f)'', where f is a sum of exponentials in x."""
    slow, fast = 1.0, 5**0.5
    first = np.exp(slow * (x - slow**2 * t))
    second = np.exp(fast * (x - fast**2 * t) + 10.73)
    both = ((slow - fast) / (slow + fast)) ** 2 * first * second
    f = 1 + first + second + both
    slope, curvature = (slow**n * first + fast**n * second + (slow + fast) ** n * both for n in (1, 2))
    return 2 * (curvature / f - (slope / f) ** 2)
