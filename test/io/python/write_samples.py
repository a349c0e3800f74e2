"""Writes the same values in many ways, and prints what a reader should find in each file."""
import json
import os
import sys

import nibabel
import numpy as np
import SimpleITK as sitk
import tifffile
from PIL import Image

os.chdir(sys.argv[1])
random = np.random.default_rng(1)
expected = {}
TYPES = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8"]


def noise(shape, dtype):
    if dtype[-2] == "f":
        return random.normal(size=shape).astype(dtype)
    limits = np.iinfo(dtype)
    return random.integers(max(limits.min, -2**52), min(limits.max, 2**52), shape).astype(dtype)


def note(name, values, channels=1, **more):
    shape = values.shape[:-1] if channels > 1 else values.shape
    expected[name] = {"shape": shape, "values": values.astype(float).ravel().tolist(), **more}
    return name


for dtype in TYPES:
    for order, word in [("<", "little"), (">", "big")]:
        volume = noise((5, 19, 21), order + dtype)
        np.save(note(f"{dtype}-{word}.npy", volume), volume)
        tifffile.imwrite(note(f"{dtype}-{word}.tif", volume), volume, byteorder=order, rowsperstrip=4)
        if dtype[0] != "f" and dtype[1] != "8":
            tifffile.imwrite(note(f"{dtype}-{word}-tiles.tif", volume), volume, byteorder=order, bigtiff=True,
                             tile=(16, 16), compression="zlib", predictor=True)
        for version, Nifti in [(1, nibabel.Nifti1Image), (2, nibabel.Nifti2Image)]:
            image = Nifti(volume.T, np.diag([0.5, 2, 3, 1]), Nifti.header_class(endianness=order), dtype=volume.dtype)
            nibabel.save(image, note(f"{dtype}-{word}-{version}.nii.gz", volume, spacing=[3, 2, 0.5]))

volume = noise((5, 6, 7), "f2")
np.save(note("half-fortran.npy", volume), np.asfortranarray(volume))
tifffile.imwrite(note("half.tif", volume), volume)
np.savez(note("plain.npz", volume), volume)
np.savez_compressed(note("two.npz", volume, options={"member": "b"}), a=volume[0], b=volume)
for version in [2, 3]:
    with open(note(f"version-{version}.npy", volume), "wb") as file:
        np.lib.format.write_array(file, volume, (version, 0))

turned = [[0, -2, 0, 10], [0.4, 0, 1.8, -20], [-0.3, 0, 2.4, 30], [0, 0, 0, 1]]
for name, affine in [("qform.nii", np.array(turned)), ("qform-mirrored.nii", np.array(turned) * [1, 1, -1, 1])]:
    volume = noise((5, 6, 7), "u1")
    image = nibabel.Nifti1Image(volume.T, None)
    image.set_qform(affine, code=1)
    nibabel.save(image, note(name, volume, affine=affine[:3].tolist()))

# Long enough for the table of LZW to fill up and start again.
for dtype in ["u1", "u2", "i4", "f4"]:
    plane = np.repeat(noise((70, 60), dtype), 2, axis=1)
    for compression in ["tiff_lzw", "packbits", "tiff_adobe_deflate"]:
        Image.fromarray(plane).save(note(f"{dtype}-{compression}.tif", plane), compression=compression)
    predictor = 3 if dtype == "f4" else 2
    Image.fromarray(plane).save(note(f"{dtype}-predictor.tif", plane), compression="tiff_lzw", tiffinfo={317: predictor})

specks = np.cumsum(random.random((40, 75)) < 0.1, axis=0) % 2 > 0
for compression in ["tiff_ccitt", "group3", "group4"]:
    Image.fromarray(specks).save(note(f"specks-{compression}.tif", specks), compression=compression)
Image.fromarray(specks).save(note("group3-2d.tif", specks), compression="group3", tiffinfo={292: 5})
Image.fromarray(specks).save(note("reversed.tif", specks), compression="group4", tiffinfo={266: 2})
Image.fromarray(specks).save(note("bits.png", specks))
tifffile.imwrite(note("bits.tif", specks), specks)

for channels in [3, 4]:
    pixels = noise((9, 11, channels), "u1")
    Image.fromarray(pixels).save(note(f"{channels}.png", pixels, channels))
    Image.fromarray(pixels).save(note(f"{channels}.tif", pixels, channels), compression="tiff_lzw", tiffinfo={317: 2})
    tifffile.imwrite(note(f"{channels}-planes.tif", pixels, channels), np.moveaxis(pixels, 2, 0), photometric="rgb",
                     planarconfig="separate")

ramp = np.add.outer(np.arange(40), 3 * np.arange(50)).astype("u1")
coloured = np.dstack([ramp, 255 - ramp, ramp // 2])
Image.fromarray(ramp).save(note("grey-jpeg.tif", ramp, slack=3), compression="jpeg")
Image.fromarray(coloured).save(note("rgb-jpeg.tif", coloured, 3, slack=4), compression="jpeg")
Image.fromarray(coloured).convert("YCbCr").save(note("ycbcr-jpeg.tif", coloured, 3, slack=8), compression="jpeg")
Image.fromarray(ramp).save(note("grey.jpg", np.dstack([ramp] * 3), 3, slack=3), progressive=True)
Image.fromarray(coloured).save(note("colour.jpg", coloured, 3, slack=8), quality=95)
Image.fromarray(ramp).save(note("dense.png", ramp, spacing=[0.05, 0.1], unit="mm"), dpi=(254, 508))
tifffile.imwrite(note("cm.tif", ramp, spacing=[0.002, 0.004], unit="cm"), ramp, resolution=(250, 500),
                 resolutionunit="CENTIMETER")

volume = noise((5, 6, 7), "u2")
place = {"spacing": [1.5, 0.25, 0.5], "unit": "um"}
imagej = {"imagej": True, "resolution": (2, 4)}
stack = {"spacing": 1.5, "unit": "micron"}
tifffile.imwrite(note("imagej.tif", volume, **place), volume, **imagej, metadata={**stack, "axes": "ZYX"})
tifffile.imwrite(note("imagej-channels.tif", volume, **place), volume, **imagej, metadata=stack)
tifffile.imwrite(note("imagej-large.tif", volume, **place), volume, **imagej, metadata=stack, truncate=True)
sizes = {"PhysicalSizeX": 0.5, "PhysicalSizeY": 0.25, "PhysicalSizeZ": 1500, "PhysicalSizeZUnit": "nm"}
tifffile.imwrite(note("plain.ome.tif", volume, **place), volume, metadata={**sizes, "axes": "ZYX"})
series = noise((2, 5, 3, 6, 7), "u1")
tifffile.imwrite(note("hyperstack.tif", series[1, :, 1], options={"layer": 4}), series, imagej=True)
tifffile.imwrite(note("series.ome.tif", series[1, 2], options={"layer": 7}), series, metadata={"axes": "TCZYX"},
                 photometric="minisblack")
tifffile.imwrite(note("series.tif", series[1, 2], options={"layer": 7}), series, photometric="minisblack")
tifffile.imwrite(note("bands.tif", coloured[..., 1], options={"layer": 1}), coloured, photometric="minisblack",
                 planarconfig="contig")
with tifffile.TiffWriter(note("thumbnail.tif", ramp)) as file:
    file.write(ramp)
    file.write(ramp[::4, ::4], subfiletype=1)
with tifffile.TiffWriter(note("unequal.tif", ramp[:9], options={"layer": 1})) as file:
    file.write(ramp)
    file.write(ramp[:9])

# Files whose tags or text say something other than the plain reading.
volume = noise((5, 19, 21), "u1")
tifffile.imwrite(note("three-slices.tif", volume[:3]), volume[:3], photometric="rgb", planarconfig="separate", metadata={"axes": "ZYX"})
tifffile.imwrite(note("one-page.tif", volume), volume, truncate=True)
tifffile.imwrite(note("volumetric.tif", volume), volume, volumetric=True, tile=(16, 16, 16))
tifffile.imwrite(note("zstandard.tif", volume), volume, compression="zstd")
Image.fromarray(ramp).save(note("zstandard-libtiff.tif", ramp), compression="zstd")
tifffile.imwrite(note("z-in-nm.tif", volume, spacing=[0.8, 0.25, 0.5], unit="um"), volume, **imagej,
                 metadata={"axes": "ZYX", "unit": "um", "zunit": "nm", "spacing": 800})
atoms = {**{f"PhysicalSize{axis}": 2 for axis in "XYZ"}, **{f"PhysicalSize{axis}Unit": "Å" for axis in "XYZ"}, "axes": "ZYX"}
tifffile.imwrite(note("atoms.ome.tif", volume, spacing=[2, 2, 2], unit="angstrom"), volume, metadata=atoms)
tifffile.imwrite(note("frames.tif", volume[3], options={"layer": 3}), volume, imagej=True, metadata={"axes": "TYX"})
tifffile.imwrite(note("channels.ome.tif", volume[1], options={"layer": 1}), volume[:2], metadata={"axes": "CYX"})
tifffile.imwrite(note("zcyx.tif", ~volume, options={"layer": 1}), np.stack([volume, ~volume], axis=1), photometric="minisblack",
                 metadata={"axes": "ZCYX"})
with tifffile.TiffWriter(note("two-series.ome.tif", volume[::-1], options={"layer": 1})) as file:
    for values in (volume, volume[::-1]):
        file.write(values, metadata={"axes": "ZYX"})
signed = np.where(specks, -5, 5)
tifffile.imwrite(note("signed.tif", signed, options={"as": "field"}), np.uint16(signed + 32768), imagej=True,
                 metadata={"cf": 0, "c0": -32768, "c1": 1})
for dots in [72, 96, 144, 168, 300, 326, 1200]:
    Image.fromarray(ramp).save(note(f"screen-{dots}.png", ramp), dpi=(dots, dots))
image = sitk.GetImageFromArray(ramp)
sitk.WriteImage(image, note("itk-default.tif", ramp))
image.SetSpacing([0.3, 0.7])
sitk.WriteImage(image, note("itk-spaced.tif", ramp, spacing=[0.7, 0.3], unit="mm"))


def with_strip(name, values, strip, **tags):
    """A TIFF whose one strip is coded here, in a way that no library writes."""
    tifffile.imwrite(name, iter([strip]), shape=values.shape, dtype=values.dtype, compression="lzw", predictor=True, metadata=None)
    with tifffile.TiffFile(name, mode="r+") as file:
        for tag, value in tags.items():
            file.pages[0].tags[tag].overwrite(value)


deep = noise((4, 6), "u2") >> 4
differences = np.diff(deep, prepend=np.uint16(0)) % 4096
with_strip(note("twelve-bits.tif", deep), deep, bytes.fromhex("".join(f"{value:03x}" for value in differences.ravel())),
           Compression=1, BitsPerSample=12)

# Old LZW, of single bytes: the low bits come first, and codes widen when the table has 512, 1024 and 2048 entries.
bits, length = 256, 9
for index, code in enumerate([*ramp.tobytes(), 257]):
    bits, length = bits | code << length, length + (257 + index).bit_length()
with_strip("old-lzw.tif", ramp, bits.to_bytes(length // 8 + 1, "little"), Predictor=1)
note("old-lzw.tif", np.array(Image.open("old-lzw.tif")))

print(json.dumps(expected))
