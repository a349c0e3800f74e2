"""Writes masks whose headers hold entries that mean nothing to a flow, and much to other programs."""
import os
import sys

import nibabel
import nrrd
import numpy as np
import tifffile

os.chdir(sys.argv[1])
disk = np.uint8(np.hypot(*np.ogrid[-8:8, -10:10]) < 5)
frames = np.stack([np.roll(disk, shift, axis=1) for shift in range(3)])

keys = [1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 32633]
geography = [(33550, "d", 3, [30, 30, 0]), (33922, "d", 6, [0, 0, 0, 5e5, 4e6, 0]), (34735, "H", len(keys), keys)]
tifffile.imwrite("map.tif", disk, extratags=[*geography, (274, "H", 1, 4)])
tifffile.imwrite("frames.tif", frames, imagej=True, resolution=(2, 2), metadata={"axes": "TYX", "unit": "um", "finterval": 30})
np.save("wide.npy", disk * np.int64(300))
nrrd.write("mins.nrrd", disk.T, {"spacings": [0.5, 0.25], "axis mins": [10, -3], "centerings": ["cell", "cell"]})

image = nibabel.Nifti1Image(frames.T[:, :, None], np.eye(4))
image.header.set_dim_info(0, 1, 2)
image.header.set_xyzt_units("mm", "sec")
image.header.set_zooms([1, 1, 1, 2.5])
image.header["cal_max"], image.header["toffset"] = 7, 1.5
nibabel.save(image, "timed.nii")
print("{}")
