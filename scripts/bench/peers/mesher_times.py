"""Times a mesher on a .npy file of labels, on one thread: the best of three calls, from the array to closed meshes.

Usage: mesher_times.py sinc|nets|zmesh LABELS DZ DY DX. `sinc` is 3D Slicer's recipe with its 20 iterations, for each label in its
own box. `nets` is vtkSurfaceNets3D with its defaults. zmesh neither smooths nor simplifies.
"""
import json
import sys
import timeit

import numpy as np


def sinc(labels, spacing):
    from scipy import ndimage
    from surface_bench import windowed_sinc

    def call():
        boxes = enumerate(ndimage.find_objects(labels), 1)
        return [windowed_sinc((labels[widened(box)] == label).view(np.uint8), spacing, 20) for label, box in boxes if box]

    widened = lambda box: tuple(slice(part.start - 1, part.stop + 1) for part in box)
    return call


def nets(labels, spacing):
    from several_labels import nets_for
    from surface_bench import image_of, run

    image, ids = image_of(labels, spacing), np.unique(labels)[1:]

    def call():
        mesher = nets_for(ids)
        return mesher, run(mesher, image)

    return call


def zmesh(labels, spacing):
    from zmesh import Mesher

    def call():
        mesher = Mesher(spacing)
        mesher.mesh(labels)
        return [mesher.get(label) for label in mesher.ids()]

    return call


name, path = sys.argv[1:3]
if name != "zmesh":
    import vtk

    vtk.vtkSMPTools.Initialize(1)
# The frame of background closes the surfaces at the walls of the box.
labels = np.asfortranarray(np.pad(np.load(path).T, 1))
call = {"sinc": sinc, "nets": nets, "zmesh": zmesh}[name](labels, np.array(sys.argv[:2:-1], float))
print(json.dumps({"seconds": min(timeit.repeat(call, number=1, repeat=3))}))
