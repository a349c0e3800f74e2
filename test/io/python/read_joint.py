"""Prints each label's name and volume in a .vtp, and the pairs that vtkSurfaceNets3D finds. Usage: read_joint.py STEM"""
import json
import sys

import numpy as np
import vtk
from vtk.util.numpy_support import vtk_to_numpy

ours, image, nets = vtk.vtkXMLPolyDataReader(), vtk.vtkXMLImageDataReader(), vtk.vtkSurfaceNets3D()
ours.SetFileName(f"{sys.argv[1]}.vtp")
ours.Update()
surface = ours.GetOutput()
labels, names = vtk_to_numpy(surface.GetFieldData().GetArray("Labels")), surface.GetFieldData().GetAbstractArray("LabelNames")

image.SetFileName(f"{sys.argv[1]}.vti")
nets.SetInputConnection(image.GetOutputPort())
for index, label in enumerate(labels):
    nets.SetLabel(index, label)
nets.Update()

pairs, theirs = (vtk_to_numpy(found.GetCellData().GetArray("BoundaryLabels")) for found in (surface, nets.GetOutput()))
corners = vtk_to_numpy(surface.GetPolys().GetConnectivityArray()).reshape(-1, 3)
cones = np.linalg.det(vtk_to_numpy(surface.GetPoints().GetData()).astype(float)[corners]) / 6
volumes = [cones[pairs[:, 0] == label].sum() - cones[pairs[:, 1] == label].sum() for label in labels]
report = {int(label): {"name": names.GetValue(index), "volume": volumes[index]} for index, label in enumerate(labels)}
print(json.dumps({"labels": report, "pairs": np.unique(pairs, axis=0).tolist(), "theirs": np.unique(theirs, axis=0).tolist()}))
