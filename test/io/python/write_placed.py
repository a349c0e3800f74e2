"""Writes small grids of distinct values with SimpleITK, nibabel, pynrrd and VTK, each placed in the world in several ways."""
import os
import sys

import nibabel
import nrrd
import numpy as np
import SimpleITK as sitk
from scipy.spatial.transform import Rotation
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter

os.chdir(sys.argv[1])
SPACING, ORIGIN = np.array([0.7, 1.3, 2.5]), np.array([10, -20, 30.5])
FLIP = np.diag([-1, -1, 1, 1])


def with_itk(name, values, matrix, endings):
    axes = values.ndim
    image = sitk.GetImageFromArray(values)
    image.SetSpacing(SPACING[:axes])
    image.SetOrigin(ORIGIN[:axes])
    image.SetDirection(matrix[:axes, :axes].ravel())
    for ending in endings:
        sitk.WriteImage(image, f"{name}-itk.{ending}", ending == "mha")


def with_others(name, values, matrix, origin):
    lps = np.eye(4)
    lps[:3] = np.column_stack([matrix * SPACING, origin])
    nibabel.save(nibabel.Nifti1Image(values.T, FLIP @ lps), f"{name}-nibabel.nii.gz")
    nibabel.save(nibabel.Nifti1Pair(values.T, FLIP @ lps), f"{name}-nibabel.hdr")
    nibabel.save(nibabel.MGHImage(np.atleast_3d(values.T), FLIP @ lps), f"{name}-nibabel.mgz")
    microns = nibabel.Nifti1Image(values.T, np.diag([1e3, 1e3, 1e3, 1]) @ FLIP @ lps)
    microns.header.set_xyzt_units("micron")
    nibabel.save(microns, f"{name}-microns.nii")
    ras = (FLIP @ lps)[:3].T
    nrrd.write(f"{name}-pynrrd.nrrd", values.T, {"space": "RAS", "space directions": ras[:values.ndim], "space origin": ras[3]})
    for where in ["points", "cells"]:
        image = vtkImageData()
        image.SetDimensions([*(size + (where == "cells") for size in values.shape[::-1]), 1][:3])
        image.SetSpacing(SPACING)
        image.SetOrigin(origin)
        image.SetDirectionMatrix(matrix.ravel())
        array = numpy_to_vtk(values.ravel(), deep=True)
        array.SetName("values")
        (image.GetCellData() if where == "cells" else image.GetPointData()).SetScalars(array)
        writer = vtkXMLImageDataWriter()
        writer.SetFileName(f"{name}-{where}.vti")
        writer.SetInputData(image)
        writer.Write()


for axes, shape in [(2, (3, 4)), (3, (2, 3, 4))]:
    values = np.arange(np.prod(shape), dtype="i2").reshape(shape)
    turn = Rotation.from_euler("zxy", [25, 40 * (axes - 2), -15 * (axes - 2)], degrees=True).as_matrix()
    mirror = np.diag([1.0, -1, 1])
    for way, matrix in {"plain": np.eye(3), "mirrored": mirror, "oblique": turn, "both": turn @ mirror}.items():
        # ITK's legacy VTK has no directions.
        with_itk(f"{axes}d-{way}", values, matrix, ["nii", "nrrd", "mha", "mhd", *["vtk"] * (way == "plain")])
        with_others(f"{axes}d-{way}", values, matrix, ORIGIN * [1, 1, axes - 2])
tilt = Rotation.from_euler("zx", [25, 40], degrees=True).as_matrix()
with_others("2d-tilted", np.arange(12, dtype="i2").reshape(3, 4), tilt, ORIGIN)
print("{}")
