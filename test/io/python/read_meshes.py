"""Prints what trimesh and VTK find in STEM.stl, .ply, .obj and .glb. Usage: read_meshes.py STEM"""
import json
import sys

import trimesh
import vtk
from vtk.util.numpy_support import vtk_to_numpy

stem = sys.argv[1]
meshes = [trimesh.load(f"{stem}.{ending}", force="mesh") for ending in ("stl", "ply", "obj", "glb")]
meshes[-1].apply_scale(1000)
for ending, reader in (("stl", vtk.vtkSTLReader()), ("ply", vtk.vtkPLYReader()), ("obj", vtk.vtkOBJReader())):
    reader.SetFileName(f"{stem}.{ending}")
    reader.Update()
    surface = reader.GetOutput()
    faces = vtk_to_numpy(surface.GetPolys().GetConnectivityArray()).reshape(-1, 3)
    meshes.append(trimesh.Trimesh(vtk_to_numpy(surface.GetPoints().GetData()), faces))
print(json.dumps([{"closed": bool(mesh.is_watertight), "volume": mesh.volume} for mesh in meshes]))
