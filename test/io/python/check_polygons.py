"""Prints what GEOS finds wrong with the labels of each GeoJSON file in a folder. Usage: check_polygons.py FOLDER"""
import json
import sys
from pathlib import Path

import shapely


def faults_of(path):
    labels = [shapely.geometry.shape(feature["geometry"]) for feature in json.loads(path.read_text())["features"]]
    faults = [shapely.is_valid_reason(label) for label in labels if not label.is_valid]
    if not faults and shapely.union_all(labels).area < (1 - 1e-9) * sum(label.area for label in labels):
        faults.append("labels overlap")
    return faults


print(json.dumps({path.name: faults_of(path) for path in Path(sys.argv[1]).glob("*.geojson")}))
