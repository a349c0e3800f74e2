"""The benchmark of surface_bench.py, over several seeds, on its shapes or on further ones.

Usage: more_surfaces.py CLEAN_COMMAND NOISY_COMMAND usual|further SEED...
"""
import json
import sys

import numpy as np

import surface_bench as bench
from surface_bench import length


def rib(p, slab):
    """A flat bar, bent into most of a half circle."""
    angle = np.clip(np.arctan2(np.abs(p[..., 1] + 8), p[..., 0]), 0.2, np.pi - 0.2)
    angle = np.where(p[..., 1] + 8 < 0, np.where(p[..., 0] < 0, np.pi - 0.2, 0.2), angle)
    axis = np.stack([20 * np.cos(angle), 20 * np.sin(angle) - 8, np.clip(p[..., 2], -2, 2)], axis=-1)
    return length(p - axis) - max(1.5, 0.55 * slab)


def cylinder(p, slab):
    return bench.box(np.stack([np.hypot(p[..., 0], p[..., 1]), p[..., 2]], axis=-1), np.array([11.0, 14.0]))


def bumpy(p, slab):
    def height(q):
        r = length(q) + 1e-9
        return r - 15 - 1.5 * np.sin(5 * q[..., 0] / r) * np.cos((4 * q[..., 1] + 3 * q[..., 2]) / r)

    slope = length(np.stack([height(p + 0.01 * axis) - height(p) for axis in np.eye(3)], axis=-1)) / 0.01
    return height(p) / np.maximum(slope, 1)


FURTHER_SHAPES = {
    "bead": lambda p, slab: length(p) - max(4, 1.1 * slab),
    "rib": rib,
    "cylinder": cylinder,
    "bumpy": bumpy,
    "shell": lambda p, slab: np.abs(length(p) - 17) - max(1.2, 0.6 * slab),
    "bite": lambda p, slab: np.maximum(length(p) - 16, 10 - length(p - [13, 0, 0])),
}
FURTHER_SPACINGS = [(0.5, 0.5, 2.0), (1.5, 1.5, 1.5), (4.0, 0.9, 0.9)]

if __name__ == "__main__":
    commands, kind, seeds = sys.argv[1:3], sys.argv[3], map(int, sys.argv[4:])
    chosen = (FURTHER_SHAPES, FURTHER_SPACINGS) if kind == "further" else (bench.SHAPES, bench.SPACINGS)
    cases = (case for seed in seeds for case in bench.cases(*chosen, seed))
    rows = list(bench.compare(lambda mask, spacing, noisy: bench.by_command(commands[noisy], mask, spacing), cases))
    print(json.dumps(bench.summary(rows)))
