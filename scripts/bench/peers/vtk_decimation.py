"""Reduces each label with vtkQuadricDecimation to as many triangles as ours has, and judges both.

Usage: vtk_decimation.py FILE, whose JSON is a list of [full, ours], each with `vertices` and `triangles`.
"""
import json
import sys
import time

import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray, vtk_to_numpy


def surface_of(mesh):
    points, cells, surface = vtk.vtkPoints(), vtk.vtkCellArray(), vtk.vtkPolyData()
    points.SetData(numpy_to_vtk(np.reshape(mesh["vertices"], (-1, 3)), deep=True))
    cells.SetData(3, numpy_to_vtkIdTypeArray(np.array(mesh["triangles"], np.int64), deep=True))
    surface.SetPoints(points)
    surface.SetPolys(cells)
    return surface


def volume_of(surface):
    corners = vtk_to_numpy(surface.GetPolys().GetConnectivityArray()).reshape(-1, 3)
    return np.linalg.det(vtk_to_numpy(surface.GetPoints().GetData()).astype(float)[corners]).sum() / 6


def errors_of(full, fewer):
    """The farthest that a vertex of either lies from the other, and the change of volume."""
    distance = vtk.vtkHausdorffDistancePointSetFilter()
    distance.SetInputData(0, full)
    distance.SetInputData(1, fewer)
    distance.SetTargetDistanceMethodToPointToCell()
    distance.Update()
    return distance.GetHausdorffDistance(), abs(volume_of(fewer) / volume_of(full) - 1)


vtk.vtkSMPTools.Initialize(1)
seconds, errors = 0, []
with open(sys.argv[1]) as file:
    pairs = [[surface_of(mesh) for mesh in pair] for pair in json.load(file)]
for full, ours in pairs:
    decimation = vtk.vtkQuadricDecimation()
    decimation.SetInputData(full)
    decimation.VolumePreservationOn()
    decimation.SetTargetReduction(1 - ours.GetNumberOfPolys() / full.GetNumberOfPolys())
    start = time.process_time()
    decimation.Update()
    seconds += time.process_time() - start
    errors.append([errors_of(full, fewer) for fewer in (ours, decimation.GetOutput())])
ours, theirs = ({"distance": distance, "volume": volume} for distance, volume in np.max(errors, axis=0))
print(json.dumps({"seconds": seconds, "ours": ours, "theirs": theirs}))
