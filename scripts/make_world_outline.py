"""Remakes resources/world.npz, the land and the borders behind the map.

    python scripts/make_world_outline.py countries-50m.json

The input is Natural Earth at 1:50 million, as TopoJSON from the npm package world-atlas 2.0.2.
"""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

TARGET = Path(__file__).parents[1] / "resources" / "world.npz"
SOUTHERN_LIMIT = -60
"""Antarctica circles the pole, so it has no outline on a flat map."""


def polygons(shapes: dict[str, Any]) -> Iterator[list[list[int]]]:
    for shape in shapes["geometries"]:
        yield from shape["arcs"] if shape["type"] == "MultiPolygon" else [shape["arcs"]]


def main(source: Path) -> None:
    world = json.loads(source.read_text(encoding="utf-8"))
    scale, shift = world["transform"]["scale"], world["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in world["arcs"]]

    def joined(ring: list[int]) -> np.ndarray:
        points = np.vstack([arcs[arc] if arc >= 0 else arcs[~arc][::-1] for arc in ring])
        return np.column_stack([np.unwrap(points[:, 0], period=360), points[:, 1]])

    land = [[joined(ring) for ring in rings] for rings in polygons(world["objects"]["land"])]
    land = [rings for rings in land if rings[0][:, 1].max() > SOUTHERN_LIMIT]
    countries = polygons(world["objects"]["countries"])
    uses = Counter(max(arc, ~arc) for rings in countries for ring in rings for arc in ring)
    layers = {
        "land": [rings[0] for rings in land],
        "water": [hole for rings in land for hole in rings[1:]],
        "borders": [joined([arc]) for arc, count in uses.items() if count > 1],
    }
    packed: dict[str, Any] = {}
    for name, lines in layers.items():
        packed[name] = np.round(100 * np.vstack(lines)).astype(np.int16)
        packed[f"{name}_lengths"] = np.array([len(line) for line in lines], dtype=np.int32)
    np.savez_compressed(TARGET, **packed)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
