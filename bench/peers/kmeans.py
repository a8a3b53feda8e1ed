"""One run of FAISS or scikit-learn, in float32, from points to centres and labels."""
import json
import re
import sys
import time
from pathlib import Path

import numpy as np

folder, size, dimensions, answer, k, name = sys.argv[1:]
points = np.fromfile(Path(folder, "points"), f"f{size}").astype(np.float32, copy=False).reshape(-1, int(dimensions))
points.sum()  # Maps the pages, which belongs to reading.

if name.startswith("FAISS"):
    import faiss

    def fit():
        model = faiss.Kmeans(int(dimensions), int(k), niter=25, seed=1, spherical="spherical" in name)
        model.train(points)
        return model.centroids, model.index.search(points, 1)[1]

else:
    from sklearn import cluster

    def fit():
        model = getattr(cluster, name)(n_clusters=int(k), n_init=1, random_state=1).fit(points)
        return model.cluster_centers_, model.labels_


started = time.perf_counter()
centres, labels = fit()
figures = {"seconds": time.perf_counter() - started}

status = Path("/proc/self/status")
if status.exists():
    figures["peakBytes"] = 1024 * int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1])
centres.astype(np.float64).tofile(Path(answer, "centres"))
labels.astype(np.int32).tofile(Path(answer, "labels"))
print(json.dumps(figures))
