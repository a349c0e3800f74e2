"""Prints where each program that reads a file finds its cells: LPS millimetres, in the order of the cells' values."""
import json
import os
import sys

import nibabel
import nrrd
import numpy as np
import SimpleITK as sitk
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOLegacy import vtkStructuredPointsReader
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

RAS = np.array([-1, -1, 1])


def located(values, place):
    """`values` has x first."""
    cells = sorted(np.ndindex(values.shape), key=lambda cell: values[cell])
    assert [values[cell] for cell in cells] == list(range(values.size))
    return [[*map(float, place(cell)), 0][:3] for cell in cells]


def by_itk(name):
    image = sitk.ReadImage(name)
    return located(sitk.GetArrayFromImage(image).T, image.TransformIndexToPhysicalPoint)


def by_nibabel(name):
    image = nibabel.load(name)
    unit = 1e-3 if not name.endswith("mgz") and image.header.get_xyzt_units()[0] == "micron" else 1
    return located(np.asanyarray(image.dataobj), lambda cell: unit * RAS * (image.affine @ [*[*cell, 0][:3], 1])[:3])


def by_pynrrd(name):
    values, header = nrrd.read(name)
    signs = RAS if header.get("space", "").lower() in ["ras", "right-anterior-superior"] else 1
    return located(values, lambda cell: signs * (header["space origin"] + cell @ header["space directions"]))


def by_vtk(name):
    reader = vtkXMLImageDataReader() if name.endswith("vti") else vtkStructuredPointsReader()
    reader.SetFileName(name)
    reader.Update()
    image = reader.GetOutput()
    on_points = image.GetPointData().GetScalars()

    def place(index):
        corners = [index[0]] if on_points else map(image.GetCell(index[0]).GetPointId, range(2 ** image.GetDataDimension()))
        return np.mean([image.GetPoint(corner) for corner in list(corners)], axis=0)

    return located(vtk_to_numpy(on_points or image.GetCellData().GetScalars()), place)


READERS = {
    "nibabel": (by_nibabel, ("nii", "nii.gz", "hdr", "mgz")),
    "SimpleITK": (by_itk, ("nii", "nii.gz", "hdr", "nrrd", "mha", "mhd", "vtk")),
    "pynrrd": (by_pynrrd, "nrrd"),
    "VTK": (by_vtk, ("vti", "vtk")),
}


def attempt(read, name):
    try:
        return read(name)
    except Exception as error:
        return f"{type(error).__name__}: {error}"


os.chdir(sys.argv[1])
sitk.ProcessObject.SetGlobalWarningDisplay(False)
print(json.dumps({name: {program: attempt(read, name) for program, (read, endings) in READERS.items() if name.endswith(endings)}
                  for name in os.listdir()}))
