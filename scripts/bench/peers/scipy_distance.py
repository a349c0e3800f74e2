#!/usr/bin/python3
"""The signed distance of a mask as a SciPy user would write it, by two distance transforms.

Usage: scipy_distance.py MASK.npy SPACING... Prints {"seconds"}.
"""
import json
import sys
import time

import numpy as np
from scipy.ndimage import distance_transform_edt

mask = np.load(sys.argv[1]) != 0
spacing = [float(step) for step in sys.argv[2:]]
start = time.perf_counter()
distance = distance_transform_edt(~mask, spacing) - distance_transform_edt(mask, spacing)
print(json.dumps({"seconds": round(time.perf_counter() - start, 4)}))
