"""What DAMASK makes of each pair of files in a folder, and its and SciPy's disorientations of the pairs of angles in angles.json."""
import json
import sys
from pathlib import Path

import damask
import numpy as np
from scipy.spatial.transform import Rotation

folder = Path(sys.argv[1])
pairs = {}
for path in folder.glob("*.yaml"):
    grid = damask.GeomGrid.load(path.with_suffix(".vti"))
    config = damask.ConfigMaterial.load(path)
    constituents = [material["constituents"][0] for material in config["material"]]
    rotations = damask.Rotation.from_quaternion([constituent["O"] for constituent in constituents])
    pairs[path.stem] = {
        "isSound": bool(config.is_valid and config.is_complete),
        "cells": grid.cells.tolist(),
        "size": grid.size.tolist(),
        "origin": grid.origin.tolist(),
        "material": grid.material.flatten(order="F").tolist(),
        "euler": rotations.as_Euler_angles(degrees=True).reshape(-1, 3).tolist(),
        "phases": [constituent["phase"] for constituent in constituents],
        "lattices": config["phase"],
        "colours": grid.initial_conditions["IPF_z"].transpose(2, 1, 0, 3).reshape(-1, 3).tolist(),
        "ownColours": (255 * damask.Orientation(rotations, family="cubic").IPF_color([0, 0, 1])).reshape(-1, 3).tolist(),
    }

angles = np.array(json.loads((folder / "angles.json").read_text()))
disorientations = {}
for family in ["triclinic", "monoclinic", "orthorhombic", "tetragonal", "hexagonal", "cubic"]:
    a, b = (damask.Orientation.from_Euler_angles(phi=angles[:, k], degrees=True, family=family) for k in (0, 1))
    disorientations[family] = a.disorientation(b).as_axis_angle(degrees=True, pair=True)[1].tolist()

a, b = (Rotation.from_euler("ZXZ", angles[:, k], degrees=True) for k in (0, 1))
groups = {"-1": "C1", "2/m": "C2", "mmm": "D2", "4/m": "C4", "4/mmm": "D4", "-3": "C3", "-3m": "D3", "6/m": "C6", "6/mmm": "D6",
          "m-3": "T", "m-3m": "O"}
by_class = {}
for laue, name in groups.items():
    group = Rotation.create_group(name, axis="Y" if laue == "2/m" else "Z")
    by_class[laue] = np.degrees((a.inv() * b).reduce(group, group).magnitude()).tolist()

print(json.dumps({"pairs": pairs, "disorientations": disorientations, "byClass": by_class}))
