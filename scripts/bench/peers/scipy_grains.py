#!/usr/bin/python3
"""Grain growth as a SciPy user would write it. Each grain, in its padded bounding box, is redistanced by scikit-fmm
and diffused; a cell then goes to the grain with the lowest value. The walls reflect.

Usage: scipy_grains.py LABELS.npy RESULT.npy TIME TIME_STEP. The ids run from 1. Prints {"seconds"}.
"""
import json
import sys
import time

import numpy as np
import scipy.ndimage
import skfmm

labels = np.load(sys.argv[1])
duration, step = map(float, sys.argv[3:5])
sigma = np.sqrt(2 * step)
band = 3.5 * sigma + 1
pad = int(np.ceil(band))
gap = np.full(labels.shape, 0.5)  # from each cell to its grain's boundary, which it places between the cells

start = time.perf_counter()
for _ in range(round(duration / step)):
    lowest, second = np.full(labels.shape, band), np.full(labels.shape, band)
    winners = labels.copy()
    for grain, bounds in enumerate(scipy.ndimage.find_objects(labels), 1):
        if bounds is None:
            continue
        box = tuple(slice(max(0, side.start - pad), side.stop + pad) for side in bounds)
        inside = labels[box] == grain
        if inside.all():
            continue
        distance = skfmm.distance(np.where(inside, -gap[box], gap[box]), order=2, narrow=band)
        u = np.where(np.ma.getmaskarray(distance), np.where(inside, -band, band), np.ma.getdata(distance))
        u = scipy.ndimage.gaussian_filter(u, sigma, truncate=3.5)
        winners[box][u < lowest[box]] = grain
        second[box] = np.minimum(second[box], np.maximum(lowest[box], u))
        lowest[box] = np.minimum(lowest[box], u)
    labels, gap = winners, np.maximum((second - lowest) / 2, 1e-9)
seconds = time.perf_counter() - start

np.save(sys.argv[2], labels)
print(json.dumps({"seconds": round(seconds, 4)}))
