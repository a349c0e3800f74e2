"""Prints what NumPy, nibabel, tifffile and Pillow find in each file of a folder."""
import json
import os
import sys
import warnings

import nibabel
import numpy as np
import tifffile
from PIL import Image

warnings.simplefilter("error", UserWarning)


def found(values, **more):
    return {"shape": values.shape, "type": values.dtype.name, "values": values.astype(float).ravel().tolist(), **more}


def with_pillow(name):
    with Image.open(name) as image:
        return found(np.array(image), dpi=[float(dots) for dots in image.info.get("dpi", [])],
                     rgba=np.array(image.convert("RGBA")).ravel().tolist(), pages=getattr(image, "n_frames", 1))


def read(name):
    if name.endswith(".npy"):
        return found(np.load(name))
    if name.endswith(".npz"):
        return found(np.load(name)["arr_0"])
    if name.endswith(".png") or name.startswith("pillow"):
        return with_pillow(name)
    if name.endswith(".tif"):
        with tifffile.TiffFile(name) as file:
            tags = file.pages[0].tags
            steps = [tags[key].value[1] / tags[key].value[0] for key in ["XResolution", "YResolution"]]
            return found(file.asarray(), steps=steps, imagej=file.imagej_metadata)
    image = nibabel.load(name)
    return found(np.asanyarray(image.dataobj).T, affine=image.affine[:3].tolist(), qform=image.get_qform()[:3].tolist(),
                 unit=image.header.get_xyzt_units()[0])


os.chdir(sys.argv[1])
print(json.dumps({name: read(name) for name in os.listdir()}))
