"""Has libtiff, through Pillow, code rows of two runs, which between them take every length in both colours."""
import json
import os
import sys

import numpy as np
from PIL import Image

os.chdir(sys.argv[1])
# Beyond the longest code word, of 2560, and a whole round of the short ones.
WIDTH = 2700
# Rows that are much like the one above would be coded by their differences, and not by their runs.
runs = np.random.default_rng(1).permutation(WIDTH + 1)
image = Image.fromarray(np.arange(WIDTH) >= runs[:, None])
names = []
for compression in ["tiff_ccitt", "group3", "group4"]:
    names.append(f"{compression}.tif")
    image.save(names[-1], compression=compression)
print(json.dumps({"names": names, "width": WIDTH, "runs": runs.tolist()}))
