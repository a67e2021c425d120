#!/usr/bin/env python3
"""A plain Fourier solver for configs/examples/allen-cahn-3d.yaml, in any dimension, at ngal's error.

    fourier.py < values.csv

The table is `ngal eval`'s at the final time, on a regular grid in row-major order. Prints, as JSON, ngal's error against
a fine Fourier solution, and the cheapest grid and step that are as accurate.
"""
import itertools
import json
import sys
import time

import numpy as np
from scipy import fft, signal

DIFFUSION, END = 0.2, 2
FINE = {1: (256, 400), 2: (128, 200), 3: (48, 40)}  # points along an axis, and steps
POINTS = [6, 8, 10, 12, 14, 16, 20, 24, 32, 40, 48, 64, 96]
STEPS = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64]


def solve(dimension: int, points: int, steps: int) -> np.ndarray:
    """Classical Runge-Kutta with an integrating factor (Lawson 1967)."""
    x = np.meshgrid(*[np.linspace(-np.pi, np.pi, points, endpoint=False)] * dimension, indexing="ij", sparse=True)
    u = 0.2 * sum(np.cos(axis) for axis in x)
    waves = [fft.fftfreq(points, 1 / points)] * (dimension - 1) + [fft.rfftfreq(points, 1 / points)]
    h = END / steps
    half = np.exp(-DIFFUSION * h / 2 * sum(k * k for k in np.meshgrid(*waves, indexing="ij", sparse=True)))

    def reaction(modes: np.ndarray) -> np.ndarray:
        values = fft.irfftn(modes, u.shape)
        return h * fft.rfftn(values - values * values * values)

    v = fft.rfftn(u)
    for _ in range(steps):
        a = reaction(v)
        b = reaction(half * (v + a / 2))
        c = reaction(half * v + b / 2)
        d = reaction(half * (half * v + c))
        v = half * (half * (v + a / 6) + (b + c) / 3) + d / 6
    return fft.irfftn(v, u.shape)


def on_grid(u: np.ndarray, side: int) -> np.ndarray:
    """The trigonometric interpolant, on a grid of `side` points along each axis."""
    for axis, points in enumerate(u.shape):
        common = np.lcm(points, side)
        u = signal.resample(u, common, axis=axis).take(range(0, common, common // side), axis=axis)
    return u


def compare(table: np.ndarray) -> dict[str, float]:
    dimension = table.shape[1] - 2
    side = round(len(table) ** (1 / dimension))
    truth = on_grid(solve(dimension, *FINE[dimension]), side).ravel()

    def error_of(values: np.ndarray) -> float:
        return float(np.linalg.norm(values.ravel() - truth) / np.linalg.norm(truth))

    goal = error_of(table[:, -1])
    for points, steps in sorted(itertools.product(POINTS, STEPS), key=lambda size: size[0] ** dimension * size[1]):
        began = time.process_time()
        u = solve(dimension, points, steps)
        seconds = time.process_time() - began
        error = error_of(on_grid(u, side))
        if error <= goal:
            return {"ngal": goal, "error": error, "points": points, "steps": steps, "seconds": seconds}
    sys.exit(f"no grid reaches an error of {goal}")


if __name__ == "__main__":
    print(json.dumps(compare(np.loadtxt(sys.stdin, delimiter=",", skiprows=1))))
