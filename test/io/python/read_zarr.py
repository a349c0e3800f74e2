"""Prints what zarr finds in each store of a folder."""
import hashlib
import json
import sys
from pathlib import Path

import numpy as np
import zarr

found = {}
for path in Path(sys.argv[1]).glob("*.zarr"):
    group = zarr.open_group(path, mode="r")
    ome = group.attrs.get("ome", dict(group.attrs))
    levels = [group[level["path"]][:] for level in ome["multiscales"][0]["datasets"]]
    scales = [np.array(level["coordinateTransformations"][0]["scale"]) for level in ome["multiscales"][0]["datasets"]]
    picks = [tuple(slice(None, None, round(step)) for step in scale / scales[0]) for scale in scales]
    found[path.stem] = {
        "version": group.metadata.zarr_format,
        "ome": ome,
        "type": str(levels[0].dtype),
        "shapes": [level.shape for level in levels],
        "sha256": hashlib.sha256(levels[0].tobytes()).hexdigest(),
        "isPyramid": all(np.array_equal(level, levels[0][pick]) for level, pick in zip(levels, picks)),
    }
print(json.dumps(found))
