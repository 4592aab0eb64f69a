"""One module for each value of the parameter `shading`.

Each has `shade(sample, look)`, which turns one orbit's measurements into a `Surface`; `CHANNELS`, the
measurements that it needs beyond the usual ones; and `BANDS`, which says whether it shows an edge at every
escape step.
"""
