"""Writes VTK, MetaImage, MGH, Analyze, DICOM-SEG and DREAM.3D in many ways, and prints what a reader should find in each."""
import itertools
import json
import os
import sys

import h5py
import nibabel
import numpy as np
import pydicom
import SimpleITK as sitk
from pydicom import uid
from pydicom.dataset import Dataset, FileMetaDataset
from pydicom.pixels import pack_bits
from scipy.spatial.transform import Rotation
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkStringArray
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkRectilinearGrid
from vtkmodules.vtkIOLegacy import vtkDataSetWriter, vtkStructuredPointsWriter
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter

os.chdir(sys.argv[1])
random = np.random.default_rng(1)
expected = {}
TYPES = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8"]
SPACING = np.array([0.5, 0.25, 2])
RAS = np.diag([-1, -1, 1])


def noise(dtype, shape=(3, 5, 7)):
    return (random.integers(0, 100, shape) - 50 * (dtype[0] != "u")).astype(dtype)


def note(name, values, origin=None, steps=np.diag(SPACING), **more):
    """`origin` is the centre of the first cell, and the columns of `steps` lead to its neighbours, in LPS."""
    place = {} if origin is None else {"affine": (RAS @ np.column_stack([steps, origin])).tolist()}
    expected[name] = {"shape": values.shape, "values": values.astype(float).ravel().tolist(), **place, **more}
    return name


def refused(name, cause):
    expected[name] = {"refusal": cause}
    return name


# VTK
def named(values, name, components=1):
    array = numpy_to_vtk(values.reshape(-1, components), deep=True)
    array.SetName(name)
    return array


def vtk_image(values, cells=False):
    image = vtkImageData()
    image.SetExtent(*itertools.chain(*((2, 1 + size + cells) for size in values.shape[::-1])))
    image.SetSpacing(SPACING)
    image.SetOrigin(1, 2, 3)
    data = image.GetCellData() if cells else image.GetPointData()
    data.AddArray(named(np.ones(3 * values.size), "speed (%)", 3))
    data.SetScalars(named(values, "my ids"))
    words = vtkStringArray()
    words.SetName("comments")
    words.InsertNextValue("made <by> a test")
    image.GetFieldData().AddArray(words)
    return image, [1, 2, 3] + SPACING * (2 + cells / 2)


def write_vtk(writer, data, name, *settings):
    writer.SetFileName(name)
    writer.SetInputData(data)
    for setting in settings:
        getattr(writer, setting)()
    writer.Write()


modes = {"ascii": ["SetDataModeToAscii"], "inline": ["SetDataModeToBinary"], "base64": [], "raw": ["EncodeAppendedDataOff"]}
ways = itertools.product(modes, ["None", "ZLib", "LZ4"], ["UInt32", "UInt64"], ["LittleEndian", "BigEndian"])
for index, (mode, packing, header, order) in enumerate(ways):
    values = np.repeat(noise(TYPES[index % 10], (3, 5, 4)), 2, axis=2)
    image, origin = vtk_image(values, cells=index % 3 == 0)
    writer = vtkXMLImageDataWriter()
    writer.SetBlockSize(64)
    write_vtk(writer, image, note(f"{mode}-{packing}-{header}-{order}.vti", values, origin), *modes[mode],
              f"SetCompressorTypeTo{packing}", f"SetHeaderTypeTo{header}", f"SetByteOrderTo{order}")
write_vtk(vtkXMLImageDataWriter(), image, refused("lzma.vti", "not zlib or LZ4"), "SetCompressorTypeToLZMA")

for index, (dtype, coding) in enumerate(itertools.product(TYPES, ["ASCII", "Binary"])):
    values = noise(dtype)
    image, origin = vtk_image(values, cells=index % 3 == 0)
    writer = vtkDataSetWriter()
    writer.SetFileVersion(42 if index % 4 < 2 else 51)
    write_vtk(writer, image, note(f"{dtype}-{coding}.vtk", values, origin), f"SetFileTypeTo{coding}")

write_vtk(vtkStructuredPointsWriter(), image, note("extent.vtk", values, origin), "WriteExtentOn")
assert b"EXTENT" in open("extent.vtk", "rb").read()

for name, power in [("rectilinear.vtk", 1), ("graded.vtk", 2)]:
    values, box = noise("i4"), vtkRectilinearGrid()
    box.SetDimensions(8, 6, 4)
    for axis, size, step in zip("XYZ", [8, 6, 4], SPACING):
        getattr(box, f"Set{axis}Coordinates")(named(step * np.arange(size) ** power, axis))
    box.GetCellData().AddArray(named(values + 1, "phase"))
    box.GetCellData().AddArray(named(values, "FeatureIds"))
    write_vtk(vtkDataSetWriter(), box, note(name, values, SPACING / 2) if power == 1 else refused(name, "differ in size"))

# ITK
for dtype in TYPES:
    values = noise(dtype)
    image = sitk.GetImageFromArray(values)
    image.SetSpacing(SPACING)
    for name, packed in [("plain.mha", False), ("packed.mha", True), ("plain.mhd", False), ("packed.mhd", True), ("itk.vtk", False)]:
        sitk.WriteImage(image, note(f"{dtype}-{name}", values, [0, 0, 0]), packed)
series = noise("i2", (2, 3, 5, 7))
sitk.WriteImage(sitk.GetImageFromArray(series, isVector=False), note("times.mha", series[1], options={"layer": 1}))
sitk.WriteImage(sitk.GetImageFromArray(series, isVector=True), note("vectors.mha", series[..., 4], options={"layer": 4}))


# nibabel
def by_nibabel(name, Image, values, chosen=None, **more):
    nibabel.save(Image(values.T, np.diag([*SPACING, 1])), name)
    lps = RAS @ nibabel.load(name).affine[:3]
    note(name, values if chosen is None else chosen, lps[:, 3], lps[:, :3], **more)


for dtype in ["u1", "i2", "i4", "f4"]:
    by_nibabel(f"{dtype}.mgz", nibabel.MGHImage, noise(dtype))
    by_nibabel(f"{dtype}-analyze.hdr", nibabel.AnalyzeImage, noise(dtype))
by_nibabel("plain.mgh", nibabel.MGHImage, noise("u1"))
by_nibabel("times.mgz", nibabel.MGHImage, series, series[1], options={"layer": 1})
by_nibabel("pair.img", nibabel.Nifti1Pair, noise("i2"))
by_nibabel("pair-2.hdr", nibabel.Nifti2Pair, noise("i2"))
by_nibabel("zipped.img.gz", nibabel.Nifti1Pair, noise("i2"))


# DICOM-SEG
def item(**elements):
    dataset = Dataset()
    for keyword, value in elements.items():
        setattr(dataset, keyword, value)
    return dataset


def rounded(vector):
    return [round(float(part), 8) for part in vector]


TURN = Rotation.from_euler("zx", [25, 40], degrees=True).as_matrix()
CORNER = np.array([10, -20, 30])


def segmentation(name, kind, masks, syntax=uid.ExplicitVRLittleEndian, undefined_lengths=False):
    """The frames come in no order, and empty ones are left out."""
    frames = [(number, z) for number, mask in enumerate(masks, 1) for z in range(len(mask)) if mask[z].any()]
    frames = random.permutation(frames).tolist()
    pixels = np.stack([masks[number - 1][z] for number, z in frames]).astype("u1")
    bits = 1 if kind == "BINARY" else 8
    dataset = item(
        SOPClassUID=uid.SegmentationStorage, SOPInstanceUID="1.2.3", Modality="SEG", SegmentationType=kind,
        Rows=pixels.shape[1], Columns=pixels.shape[2], NumberOfFrames=len(frames), SamplesPerPixel=1, PixelRepresentation=0,
        PhotometricInterpretation="MONOCHROME2", BitsAllocated=bits, BitsStored=bits, HighBit=bits - 1,
        MaximumFractionalValue=200, PixelData=pack_bits(pixels) if bits == 1 else pixels.tobytes(),
        SegmentSequence=[item(SegmentNumber=number, SegmentLabel=f"part {number}") for number in [1, 2]][:max(len(masks), 2 * (kind == "LABELMAP"))],
        SharedFunctionalGroupsSequence=[item(
            PlaneOrientationSequence=[item(ImageOrientationPatient=rounded(TURN.T[:2].ravel()))],
            PixelMeasuresSequence=[item(PixelSpacing=rounded(SPACING[1::-1]), SliceThickness=3)])],
        PerFrameFunctionalGroupsSequence=[item(
            PlanePositionSequence=[item(ImagePositionPatient=rounded(CORNER + z * SPACING[2] * TURN[:, 2]))],
            SegmentIdentificationSequence=[item(ReferencedSegmentNumber=number)]) for number, z in frames])
    for element in dataset.iterall():
        if element.VR == "SQ" and undefined_lengths:
            element.is_undefined_length = True
            for child in element.value:
                child.is_undefined_length_sequence_item = True
    dataset.file_meta = FileMetaDataset()
    dataset.file_meta.TransferSyntaxUID = uid.ExplicitVRLittleEndian if syntax.is_compressed else syntax
    if syntax.is_compressed:
        dataset.compress(syntax, encoding_plugin="pydicom")
    pydicom.dcmwrite(name, dataset, enforce_file_format=True)


labels = random.integers(0, 3, (5, 5, 7))
labels[2] = 0
apart, place = [labels == 1, labels == 2], (CORNER, TURN * SPACING)
for word, syntax in [("explicit", uid.ExplicitVRLittleEndian), ("implicit", uid.ImplicitVRLittleEndian),
                     ("deflated", uid.DeflatedExplicitVRLittleEndian)]:
    for undefined in [False, True]:
        segmentation(note(f"{word}-{undefined}.dcm", labels, *place), "BINARY", apart, syntax, undefined)
segmentation(note("overlap.dcm", 2 * (labels > 0), *place, options={"layer": 1}), "BINARY", [labels == 1, labels > 0])
segmentation(note("map.dcm", labels, *place), "LABELMAP", [labels])
segmentation(note("runs.dcm", labels, *place), "FRACTIONAL", [200 * mask for mask in apart], uid.RLELossless)
segmentation(note("shares.dcm", labels / 4, *place), "FRACTIONAL", [50 * labels])


# DREAM.3D
def dream3d(name, version, ids, arrays, **storage):
    with h5py.File(name, "w") as file:
        image = file.create_group("DataContainers/Volume" if version == 7 else "DataStructure/Volume")
        for key, vector in {"DIMENSIONS": ids.shape[::-1], "SPACING": np.float32(SPACING), "ORIGIN": np.float32([1, 2, 3])}.items():
            if version == 7:
                image[f"_SIMPL_GEOMETRY/{key}"] = vector
            else:
                image.attrs[f"_{key}"] = vector
        image.create_dataset("CellData/FeatureIds", data=ids[..., None], **storage)
        image["CellData/Phases"] = np.ones((*ids.shape, 1), "i4")
        image["CellEnsembleData/CrystalStructures"] = np.uint32([[999], [version % 2]])
        for path, values in arrays.items():
            image[path] = np.float32(values)


ids = random.integers(1, 4, (3, 5, 7)).astype("i4")
angles = np.array([[0, 0, 0], [10, 20, 30], [200, 100, 50], [300, 45, 310]])
# DREAM.3D's quaternion is that of the passive rotation, with the real part last.
quaternions = Rotation.from_euler("ZXZ", angles, degrees=True).inv().as_quat()
sources = {"grains": {"CellFeatureData/AvgEulerAngles": np.radians(angles)}, "quaternions": {"Grain Data/AvgQuats": quaternions},
           "cells": {"CellData/EulerAngles": np.radians(angles)[ids]}}
for version, (word, arrays) in itertools.product([7, 8], sources.items()):
    crystals = {"euler": angles[1:].tolist(), "symmetry": "cubic" if version == 7 else "hexagonal"}
    name = note(f"{word}-{version}.dream3d", ids, [1, 2, 3] + SPACING / 2, crystals=crystals)
    dream3d(name, version, ids, arrays, **({"compression": "gzip"} if word == "cells" else {}))
dream3d(refused("lzf.dream3d", "not Deflate"), 8, np.ones((9, 9, 9), "i4"), {}, compression="lzf")

print(json.dumps(expected))
