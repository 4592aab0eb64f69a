"""One module for each value of the parameter `shading`.

Each has `shade(sample, look)`, which turns one orbit's measurements into a `Surface`; `CHANNELS`, the
measurements that it needs beyond the usual ones; and `EDGES`, which says where its colours can change
quickly: only at those "of the set", also "at each step" of the escape, or "anywhere". The last takes all the
samples in every cell. `own` makes the same of a user's function.
"""
