"""Prints what tifffile, nibabel, pynrrd and SimpleITK find in the header of each file of a folder."""
import json
import os
import sys

import nibabel
import nrrd
import SimpleITK as sitk
import tifffile


def read(name):
    if name.endswith(".tif"):
        with tifffile.TiffFile(name) as file:
            series, tags = file.series[0], {tag.name: tag.value for tag in file.pages[0].tags}
            ome = file.is_ome and tifffile.xml2dict(file.ome_metadata)["OME"]["Image"]["Pixels"]
            return {"axes": series.axes, "shape": series.asarray().shape, "type": series.dtype.name, "imagej": file.imagej_metadata,
                    "ome": ome, **tags}
    image = sitk.ReadImage(name)
    found = {"size": image.GetSize(), "components": image.GetNumberOfComponentsPerPixel()}
    if name.endswith(".nrrd"):
        return {**found, **nrrd.read(name)[1]}
    return {**found, **nibabel.load(name).header} if name.endswith(".nii") else found


def plain(value):
    return value.decode() if isinstance(value, bytes) else value.tolist()


os.chdir(sys.argv[1])
print(json.dumps({name: read(name) for name in os.listdir()}, default=plain).replace("NaN", "null"))
