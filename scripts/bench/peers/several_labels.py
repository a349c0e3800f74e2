"""Compares the surfaces of several labels with those of both of VTK's meshers, on shapes whose true surfaces are known.

Usage: several_labels.py COMMAND SEED... The command turns {input}, a NIfTI file of labels, into {output}, a .vtp file with
the cell array BoundaryLabels. The peers are 3D Slicer's recipe for each label alone, with the closer of 20 and 40
iterations, and vtkSurfaceNets3D with its defaults.
"""
import json
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import nibabel
import numpy as np
import vtk
from scipy.spatial.transform import Rotation

import surface_bench as bench
from surface_bench import bridge, length, rod


def cut(whole, *planes):
    """The parts of a shape behind each plane in turn, and the rest."""
    sides = [lambda p, plane=np.array(plane): (p @ plane[:3] - plane[3]) / length(plane[:3]) for plane in planes]
    return lambda p, cell, slab: [np.maximum(whole(p, slab), side(p)) for side in sides] + [whole(p, slab)]


def grains(p, cell, slab):
    seeds = np.array([[9, 1, 0], [-8, 5, 2], [-2, -9, 3], [0, 3, -10], [1, 2, 11]])
    squares = [((p - seed) ** 2).sum(-1) for seed in seeds]
    beyond = lambda k: [(squares[k] - squares[j]) / (2 * length(seeds[k] - seeds[j])) for j in range(k + 1, len(seeds))]
    return [np.max([length(p) - 18, *beyond(k)], axis=0) for k in range(len(seeds))]


def coated(gap):
    return lambda p, cell, slab: [length(p) - 11, np.maximum(length(p) - 19, 11 + gap * cell - length(p))]


def joint(gap):
    head = lambda p: length(p - [6, 0, 0]) - 10
    return lambda p, cell, slab: [head(p), np.maximum(rod(p, (-14, 0, 0), (-5, 0, 0), 9), gap * cell - head(p))]


def vessels(p, cell, slab):
    radius = max(3, 0.8 * slab)
    return [rod(p, (-17, y, 0), (17, y, 0), radius) for y in (-2 * radius, 0, 2 * radius + 0.5 * cell)]


# Signed distances in mm, one for each label. Of those that hold a point, the first has it. `cell` is the finest spacing.
SHAPES = {
    "touching balls": lambda p, cell, slab: [length(p - [11, 0, 0]) - 11, length(p + [9, 0, 0]) - 9],
    "touching vessels": vessels,
    "tumour on an organ": lambda p, cell, slab: [length(p - [0, 13, 0]) - 7, bench.ellipsoid(p, np.array([20.0, 14, 12]))],
    "cut ellipsoid": cut(bench.SHAPES["ellipsoid"], (1, 0.4, 0, 2.0)),
    "cut torus": cut(bench.SHAPES["torus"], (1, 0, 0, -6.0), (0, 1, 0, 0.0)),
    "grains": grains,
    "nested balls": lambda p, cell, slab: [length(p - [2, 1, 0]) - radius for radius in (6, 12)] + [length(p) - 20],
    "coat 0.3 cells off": coated(0.3),
    "coat 1 cell off": coated(1),
    "joint 0.6 cells wide": joint(0.6),
    "joint 1.5 cells wide": joint(1.5),
}


def cases(seed):
    """Each shape, turned and shifted at random, on each grid: its labels, and the distance and surface of each."""
    for number, (name, shape) in enumerate(SHAPES.items()):
        random = np.random.default_rng([seed, number])
        turn, middle = Rotation.from_quat(random.normal(size=4)).as_matrix(), bench.HALF_BOX + random.uniform(-1, 1, 3)
        for spacing in bench.SPACINGS:

            def distances(p, shape=shape, turn=turn, middle=middle, spacing=spacing):
                parts = shape((p - middle) @ turn, min(spacing), max(spacing))
                return np.array([np.max([part, *(-earlier for earlier in parts[:k])], axis=0) for k, part in enumerate(parts)])

            inside = bench.sample(distances, spacing) < 0
            labels = np.where(inside.any(0), inside.argmax(0) + 1, 0).astype(np.uint8)
            truths = [bench.zero_set(values, 0.6) for values in bench.sample(distances, (0.6,) * 3)]
            yield f"{name}, {max(spacing):g} mm", labels, spacing, distances, truths


def by_label(surface, count):
    """The mesh of each label of a joint surface. The scores do not mind which way a triangle faces."""
    surface = bench.run(vtk.vtkTriangleFilter(), surface)
    points, triangles = bench.arrays_of(surface)
    sides = bridge.vtk_to_numpy(surface.GetCellData().GetArray("BoundaryLabels"))
    return [(points, triangles[(sides == label).any(1)]) for label in range(1, count + 1)]


def nets_for(ids):
    nets = vtk.vtkSurfaceNets3D()
    for place, label in enumerate(ids):
        nets.SetLabel(place, label)
    return nets


def by_command(command, labels, spacing):
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "labels.nii.gz"), Path(folder, "surface.vtp")
        nibabel.save(nibabel.Nifti1Image(labels, np.diag([*spacing, 1])), source)
        subprocess.run([word.format(input=source, output=target) for word in shlex.split(command)], check=True, capture_output=True)
        reader = vtk.vtkXMLPolyDataReader()
        reader.SetFileName(str(target))
        reader.Update()
        return by_label(reader.GetOutput(), labels.max())


def score(meshes, distances, truths):
    """The mean over the labels of the distance from the truth, and of the error of the normals."""
    scores = [bench.score(mesh, lambda p, k=k: distances(p)[k], truths[k]) for k, mesh in enumerate(meshes)]
    return {key: np.mean([found[key] for found in scores]) for key in ("mean", "degrees")}


def peers_of(labels, spacing, distances, truths):
    ids = range(1, len(truths) + 1)
    sincs = ([bench.windowed_sinc((labels == label).astype(np.uint8), spacing, count) for label in ids] for count in (20, 40))
    return {
        "sinc": min((score(meshes, distances, truths) for meshes in sincs), key=lambda found: found["mean"]),
        "nets": score(by_label(bench.run(nets_for(ids), bench.image_of(labels, spacing)), len(ids)), distances, truths),
    }


def summary(rows):
    over = lambda peer, key: np.array([row["ours"][key] / row[peer][key] for row in rows])
    mean = lambda ratios: float(np.exp(np.log(ratios).mean()))
    worse = np.maximum(over("sinc", "mean"), over("nets", "mean"))
    return {
        "cases": len(rows),
        "closer": int((worse < 1).sum()),
        "worstDistanceRatio": float(worse.max()),
        "worstCase": rows[worse.argmax()]["case"],
        **{peer: {"distanceRatio": mean(over(peer, "mean")), "angleRatio": mean(over(peer, "degrees"))} for peer in ("sinc", "nets")},
    }


if __name__ == "__main__":
    rows = [
        {"case": title, "ours": score(by_command(sys.argv[1], labels, spacing), *known), **peers_of(labels, spacing, *known)}
        for seed in sys.argv[2:]
        for title, labels, spacing, *known in cases(int(seed))
    ]
    print(json.dumps(summary(rows)))
