"""The recall of an inverted index over FAISS's centres and over given ones, at an equal number of vectors scanned."""
import json
import sys
from pathlib import Path

import faiss
import numpy as np

folder, dimensions, lists, scanned, *names = sys.argv[1:]
dimensions, lists, scanned = int(dimensions), int(lists), int(scanned)
NEIGHBOURS = 10
SEEDS = 3


def rows(name, kind):
    return np.fromfile(Path(folder, name), kind).astype(np.float32).reshape(-1, dimensions)


def nearest(among, of, count):
    index = faiss.IndexFlatL2(dimensions)
    index.add(among)
    return index.search(of, count)[1]


points, queries = rows("points", "f4"), rows("queries", "f4")
truth = nearest(points, queries, NEIGHBOURS)


def recall(centres):
    """It interpolates between the two numbers of probed lists that scan just fewer and just more vectors."""
    labels = nearest(centres, points, 1)[:, 0]
    order = nearest(centres, queries, lists)
    vectors = np.bincount(labels, minlength=lists)[order].cumsum(axis=1).mean(axis=0)
    probes_needed = np.take_along_axis(order.argsort(axis=1), labels[truth], axis=1)
    found = np.bincount(probes_needed.ravel(), minlength=lists).cumsum() / truth.size
    return np.interp(scanned, np.r_[0, vectors], np.r_[0, found])


def trained(seed, spherical):
    model = faiss.Kmeans(dimensions, lists, niter=25, seed=seed, spherical=spherical)
    model.train(points)
    return model.centroids


figures = {name: np.mean([recall(rows(f"{name}-{seed}", "f8")) for seed in range(SEEDS)]) for name in names}
for name, spherical in [("FAISS", False), ("FAISS, spherical", True)]:
    figures[name] = np.mean([recall(trained(seed, spherical)) for seed in range(SEEDS)])
print(json.dumps(figures))
