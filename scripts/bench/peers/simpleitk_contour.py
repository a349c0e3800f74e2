#!/usr/bin/python3
"""SimpleITK's geodesic active contour, on one thread.

Usage: simpleitk_contour.py FOLDER BALLOON ITERATIONS. Reads start.npy and g.npy there, and writes end.npy. Prints {"seconds"}.
"""
import json
import sys
import time
from pathlib import Path

import numpy as np
import SimpleITK as sitk

folder, balloon, iterations = Path(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3])
sitk.ProcessObject.SetGlobalDefaultNumberOfThreads(1)
start, g = (sitk.GetImageFromArray(np.load(folder / name).astype("f4")) for name in ("start.npy", "g.npy"))

began = time.process_time()
end = sitk.GeodesicActiveContourLevelSet(
    start, g, maximumRMSError=0, propagationScaling=balloon, curvatureScaling=1, advectionScaling=1,
    numberOfIterations=iterations,
)
seconds = time.process_time() - began

np.save(folder / "end.npy", sitk.GetArrayFromImage(end))
print(json.dumps({"seconds": round(seconds, 4)}))
