/* The speed baseline for other whole powers: escape times of z <- z^POWER + c in float64, by multiplication.
 * It is built like square_simd.c, and a negative power costs one division.
 *
 *   gcc -O3 -march=native -mprefer-vector-width=512 -fopenmp -DPOWER=-2 -shared -fPIC whole_simd.c -o whole_simd.so
 *
 * `count` is a multiple of LANES, and `iterations` of BURST. It has no test for cycles.
 */
#define LANES 32
#define BURST 8
#define SIZE (POWER < 0 ? -POWER : POWER)

void escape(const double *c_re, const double *c_im, int count, int iterations, double radius, int *out) {
#pragma omp parallel for schedule(dynamic, 16)
  for (int first = 0; first < count; first += LANES) {
    double x[LANES], y[LANES], cx[LANES], cy[LANES], steps[LANES], open[LANES];
    for (int i = 0; i < LANES; i++) {
      x[i] = cx[i] = c_re[first + i], y[i] = cy[i] = c_im[first + i];
      steps[i] = 0, open[i] = 1;
    }
    for (int k = 0, live = 1; k < iterations && live; k += BURST) {
      for (int j = 0; j < BURST; j++)
#pragma omp simd
        for (int i = 0; i < LANES; i++) {
          double u = x[i], v = y[i];
#pragma GCC unroll 8
          for (int bit = 30 - __builtin_clz(SIZE); bit >= 0; bit--) {
            double square = u * u - v * v;
            v = (u + u) * v, u = square;
            if (SIZE >> bit & 1) {
              double product = u * x[i] - v * y[i];
              v = u * y[i] + v * x[i], u = product;
            }
          }
          if (POWER < 0) {
            double scale = 1 / (u * u + v * v);
            u *= scale, v *= -scale;
          }
          x[i] = u + cx[i], y[i] = v + cy[i];
          steps[i] += open[i];
          open[i] = x[i] * x[i] + y[i] * y[i] < radius * radius ? open[i] : 0;
        }
      live = 0;
      for (int i = 0; i < LANES; i++) live |= open[i] > 0;
    }
    for (int i = 0; i < LANES; i++) out[first + i] = open[i] ? 0 : steps[i];
  }
}
