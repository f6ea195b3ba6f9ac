"""Reads an image, then one tolerance a line, and answers each with scikit-image's result and the time that it took."""
import json
import sys
import time

import numpy
import skimage
from skimage.restoration import denoise_tv_bregman

problem = json.loads(sys.stdin.readline())
image = numpy.array(problem["Image"]).reshape(problem["Size"], problem["Size"])
print(json.dumps(f"scikit-image {skimage.__version__} denoise_tv_bregman"), flush=True)
for line in sys.stdin:
    start = time.perf_counter()
    # Its weight is that of the squared distance, with 1 on the variation.
    x = denoise_tv_bregman(image, weight=1 / problem["Weight"], max_num_iter=10000, eps=json.loads(line), isotropic=False)
    seconds = time.perf_counter() - start
    print(json.dumps({"x": x.ravel().tolist(), "seconds": seconds}), flush=True)
