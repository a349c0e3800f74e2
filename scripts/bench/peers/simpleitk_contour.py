#!/usr/bin/python3
"""SimpleITK's geodesic active contour, on one thread.

Usage: simpleitk_contour.py FOLDER BALLOON ITERATIONS SETTLING. Reads start.npy and g.npy there, and writes end.npy.
After the iterations with a balloon come the settling ones without. Prints {"seconds"}.
"""
import json
import sys
import time
from pathlib import Path

import numpy as np
import SimpleITK as sitk

folder, balloon, iterations, settling = Path(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4])
sitk.ProcessObject.SetGlobalDefaultNumberOfThreads(1)
start, g = (sitk.GetImageFromArray(np.load(folder / name).astype("f4")) for name in ("start.npy", "g.npy"))


def contour(field, push, count):
    return sitk.GeodesicActiveContourLevelSet(
        field, g, maximumRMSError=0, propagationScaling=push, curvatureScaling=1, advectionScaling=1,
        numberOfIterations=count,
    )


began = time.process_time()
end = contour(start, balloon, iterations)
if balloon:
    end = contour(end, 0, settling)
seconds = time.process_time() - began

np.save(folder / "end.npy", sitk.GetArrayFromImage(end))
print(json.dumps({"seconds": round(seconds, 4)}))
