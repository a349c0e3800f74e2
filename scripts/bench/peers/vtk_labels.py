"""Meshes each label of a NIfTI file in its own box, by 3D Slicer's recipe with 40 iterations, on one thread.

Usage: vtk_labels.py LABELS [--meshes]. Prints the time, and with --meshes the meshes too.
"""
import json
import sys
import time

import nibabel
import numpy as np
import vtk
from scipy import ndimage

from surface_bench import windowed_sinc

vtk.vtkSMPTools.Initialize(1)
image = nibabel.load(sys.argv[1])
labels, spacing = np.asarray(image.dataobj), np.array(image.header.get_zooms())
boxes = {label: box for label, box in enumerate(ndimage.find_objects(labels), 1) if box}
start = time.perf_counter()
meshes = {label: windowed_sinc(np.pad(labels[box] == label, 1).astype(np.uint8), spacing, 40) for label, box in boxes.items()}
report = {"seconds": time.perf_counter() - start}
if "--meshes" in sys.argv:
    corner = {label: [(part.start - 1) * step for part, step in zip(box, spacing)] for label, box in boxes.items()}
    report["meshes"] = [
        {"label": label, "vertices": (points + corner[label]).ravel().tolist(), "triangles": triangles.ravel().tolist()}
        for label, (points, triangles) in meshes.items()
    ]
print(json.dumps(report))
