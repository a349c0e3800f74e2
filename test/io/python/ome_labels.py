"""Writes images with ome-zarr-py into an empty folder. Of a folder that has them, it prints what that library finds in each."""
import json
import logging
import sys
import warnings
from pathlib import Path

import numpy as np
import zarr
from ome_zarr.format import FormatV04, FormatV05
from ome_zarr.io import parse_url
from ome_zarr.reader import Label, Reader
from ome_zarr.writer import write_multiscale, write_multiscale_labels

logging.disable()
warnings.simplefilter("ignore")
folder = Path(sys.argv[1])


def write(name, fmt, factor, has_labels=True, is_consolidated=False):
    """Two channels of 5 × 37 × 150 cells, whose levels are rounded down and keep their slices."""
    z, y, x = np.indices((5, 37, 150))
    cells = (1 + x // 50) * (np.hypot(x % 50 - 24, y - 18) < 14)
    factors = [factor**level for level in range(3)]
    levels = [cells[:, : 37 // by * by : by, : 150 // by * by : by].astype("u2") for by in factors]
    steps = [([2, 0.5 * by, 0.5 * by], [7, 8 + (by - 1) / 4, 9 + (by - 1) / 4]) for by in factors]
    axes = [{"name": axis, "type": "space", "unit": "micrometer"} for axis in "zyx"]

    def placed(*outer):
        return [[{"type": "scale", "scale": [1] * len(outer) + scale}, {"type": "translation", "translation": [*outer, *shift]}] for scale, shift in steps]

    group = zarr.open_group(folder / f"{name}.zarr", mode="w", zarr_format=fmt.zarr_format)
    channels = [np.stack([level, 100 * level]) for level in levels]
    write_multiscale(channels, group, fmt=fmt, axes=[{"name": "c", "type": "channel"}, *axes], coordinate_transformations=placed(0))
    if has_labels:
        write_multiscale_labels(levels, group, "cells", fmt=fmt, axes=axes, coordinate_transformations=placed())
    if is_consolidated:
        zarr.consolidate_metadata(group.store)


def described(node):
    return {
        "shapes": [level.shape[-3:] for level in node.data],
        "places": [[step[step["type"]][-3:] for step in steps] for steps in node.metadata["coordinateTransformations"]],
        # The image's first channel holds the ids.
        "cells": [np.asarray(level).reshape(-1, *level.shape[-3:])[0].tobytes().hex() for level in node.data],
    }


def read(path):
    image, *others = Reader(parse_url(path))()
    labels = {node.zarr.basename(): described(node) for node in others if node.load(Label)}
    # Unlike the reader above, this goes by the consolidated metadata.
    counts = {name: len(list(group.arrays())) for name, group in zarr.open_group(path, mode="r")["labels"].groups()}
    return {"image": described(image), "labels": labels, "counts": counts}


stores = sorted(folder.glob("*.zarr"))
if not stores:
    for version, fmt in [("0.4", FormatV04()), ("0.5", FormatV05())]:
        write(f"labelled-{version}", fmt, 2)
        write(f"consolidated-{version}", fmt, 3, is_consolidated=True)
        write(f"bare-{version}", fmt, 2, has_labels=False)
print(json.dumps({path.stem: read(path) for path in stores}))
