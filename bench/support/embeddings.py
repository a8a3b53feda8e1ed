"""Writes float32 rows of one kind. It needs Debian's python3-sklearn, and wordnet-base, dict-gcide or python3-pil."""
import gzip
import re
import sys
from pathlib import Path

import numpy as np

kind, path = sys.argv[1:]

TEXTS = {"glosses": (["noun"], 384), "examples": (["verb", "adj", "adv"], 256), "entries": (["noun", "verb", "adj", "adv"], 128)}


def latent_semantic_vectors(texts, width):
    """Scaled to length 1."""
    from sklearn.decomposition import TruncatedSVD
    from sklearn.feature_extraction.text import TfidfVectorizer

    terms = TfidfVectorizer(min_df=5, sublinear_tf=True, dtype=np.float32).fit_transform(texts)
    rows = TruncatedSVD(width, n_iter=2, random_state=1).fit_transform(terms)
    lengths = np.linalg.norm(rows, axis=1, keepdims=True)
    return (rows / np.maximum(lengths, 1e-6))[lengths[:, 0] > 1e-6]


if kind in TEXTS:
    # The entries of WordNet (Princeton University).
    parts, width = TEXTS[kind]
    lines = [line for part in parts for line in Path(f"/usr/share/wordnet/data.{part}").read_text().splitlines()]
    rows = latent_semantic_vectors([line.split("|", 1)[1] for line in lines if "|" in line], width)
elif kind == "dictionary":
    # Every third entry of the GNU Collaborative International Dictionary of English, without its bracketed notes.
    text = gzip.open("/usr/share/dictd/gcide.dict.dz").read().decode("latin-1")
    entries = re.split(r"\n\n(?=\S)", text)[::3]
    rows = latent_semantic_vectors([re.sub(r"\[[^]]*\]", "", entry) for entry in entries], 768)
else:
    # Colour patches of 8 by 8 pixels from scikit-learn's two sample photographs.
    from sklearn.datasets import load_sample_images
    from sklearn.feature_extraction.image import extract_patches_2d

    photos = load_sample_images().images
    rows = np.concatenate([extract_patches_2d(photo, (8, 8), max_patches=50_000, random_state=1) for photo in photos])

rows.astype(np.float32).tofile(path)
