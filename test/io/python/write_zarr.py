"""Writes Zarr stores into a folder, and prints their names. Cell (z, y, x) of each holds (x + 3y + 7z) % 50."""
import json
import sys
import warnings
from pathlib import Path

import numcodecs
import numpy as np
import zarr
from zarr import codecs

warnings.simplefilter("ignore")
z, y, x = np.indices((9, 20, 33))
values = (x + 3 * y + 7 * z) % 50
kinds = {
    "default-2": dict(zarr_format=2, dtype="u2"),
    "blosc-2": dict(zarr_format=2, dtype="u4", compressors=numcodecs.Blosc("lz4", shuffle=1)),
    "fortran-2": dict(zarr_format=2, dtype=">i2", order="F", compressors=numcodecs.Zlib()),
    "nested-2": dict(zarr_format=2, dtype="u2", fill_value=None, chunk_key_encoding={"name": "v2", "separator": "/"}),
    "delta-2": dict(zarr_format=2, dtype="i4", filters=[numcodecs.Delta("i4"), numcodecs.Shuffle(4)], compressors=numcodecs.LZ4()),
    "big-3": dict(dtype="u2", serializer=codecs.BytesCodec(endian="big"), chunk_key_encoding={"name": "v2"}),
    "index-first-3": dict(dtype="u2", shards={"shape": (8, 16, 32), "index_location": "start"}),
    "turned-in-shards-3": dict(dtype="u2", shards=(8, 16, 32), filters=[codecs.TransposeCodec(order=(1, 2, 0))]),
    "default-3": dict(dtype="u1"),
    "blosc-3": dict(dtype="u8", compressors=codecs.BloscCodec(cname="zstd", shuffle="bitshuffle")),
    "transposed-3": dict(dtype="f4", filters=[codecs.TransposeCodec(order=(1, 2, 0))], compressors=codecs.GzipCodec()),
    "sharded-3": dict(dtype="i4", shards=(8, 16, 32)),
    "checked-3": dict(dtype="i8", fill_value=7, compressors=[codecs.ZstdCodec(checksum=True), codecs.Crc32cCodec()]),
}
axes = [{"name": name, "type": "space", "unit": "nanometer" if name == "z" else "micrometer"} for name in "zyx"]
for name, options in kinds.items():
    version = options.pop("zarr_format", 3)
    group = zarr.open_group(f"{sys.argv[1]}/{name}.zarr", mode="w", zarr_format=version)
    group.create_array("s0", shape=values.shape, chunks=(4, 8, 16), **options)[:] = values
    steps = [{"type": "scale", "scale": [2000, 0.5, 0.25]}, {"type": "translation", "translation": [1000, 2, 3]}]
    ome = {
        "multiscales": [{"axes": axes, "datasets": [{"path": "s0", "coordinateTransformations": steps}]}],
        "image-label": {
            "colors": [{"label-value": 1, "rgba": [255, 0, 10, 255]}],
            "properties": [{"label-value": 1, "name": "nucleus"}],
        },
    }
    group.attrs.update(ome if version == 2 else {"ome": {"version": "0.5", **ome}})

# Before it had the key, OME-Zarr 0.2 nested its chunks without a word.
nested = Path(sys.argv[1], "nested-2.zarr/s0/.zarray")
nested.write_text(json.dumps({key: value for key, value in json.loads(nested.read_text()).items() if key != "dimension_separator"}))

sparse = zarr.create_array(f"{sys.argv[1]}/sparse.zarr", shape=(6, 6), chunks=(3, 3), dtype="u1", fill_value=9)
sparse[:3, :3] = 1
zarr.create_array(f"{sys.argv[1]}/bool.zarr", data=values[0] > 20)
zarr.create_array(f"{sys.argv[1]}/frames.zarr", data=values.astype("u1").reshape(3, 1, 3, 20, 33), chunks=(2, 1, 2, 8, 8))
zarr.create_array(f"{sys.argv[1]}/text.zarr", shape=(2, 2), dtype=str)
for version in [2, 3]:
    for name, dtype, fill in [("nan", "f4", np.nan), ("half", "f2", np.nan), ("halves", ">f2", -0.1)]:
        array = zarr.create_array(f"{sys.argv[1]}/{name}-{version}.zarr", shape=(2, 3), chunks=(1, 3), dtype=dtype, fill_value=fill, zarr_format=version)
        array[0] = [-2.5, 2**-24, 65504]
        array.attrs["window"] = float("nan")
for name in ["time", "Channel", "depth"]:
    zarr.create_array(f"{sys.argv[1]}/{name}.zarr", data=values, dimension_names=[name, "y", "x"])
shards = dict(shape=(8, 8), dtype="u1", chunks=(8, 8), serializer=codecs.ShardingCodec(chunk_shape=(4, 4)))
zarr.create_array(f"{sys.argv[1]}/transpose.zarr", **shards, compressors=None, filters=[codecs.TransposeCodec(order=(1, 0))])
zarr.create_array(f"{sys.argv[1]}/gzip.zarr", **shards, compressors=codecs.GzipCodec())
both = zarr.open_group(f"{sys.argv[1]}/two.zarr", mode="w")
for index, name in enumerate(["left", "right"]):
    both.create_array(name, data=np.full((2, 2), index + 1, "u1"))
print(json.dumps(list(kinds)))
