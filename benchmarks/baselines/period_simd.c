/* Periods of z <- e^{i phi} conj(z)^alpha + c in vectorised float32 C, by the test in animate/kernel/window.py,
 * so that both give the same answers. Built and called like escape_simd.c; alpha is fractional and negative.
 */
#include <math.h>

#define LANES 16
#define TURN 6.2831853f

void period(const float *c_re, const float *c_im, int count, float alpha, float phi, float branch,
            int iterations, int max_period, int *out) {
  const float log_alpha = log2f(fabsf(alpha)), linear_zone = 1 / fabsf(alpha - 1);
#pragma omp parallel for schedule(dynamic, 64)
  for (int first = 0; first < count; first += LANES) {
    const float *cx = c_re + first, *cy = c_im + first;
    float x[LANES], y[LANES], ax[LANES], ay[LANES], gain[LANES], crowding[LANES], nearest[LANES], noise[LANES];
    int found[LANES], live = 1;
    for (int i = 0; i < LANES; i++) x[i] = cx[i], y[i] = cy[i], found[i] = 0;
    for (int done = 0, steps; done <= iterations && live; done += steps) {
      steps = done ? done : 2;
      steps = done == iterations ? max_period : done + 2 * steps > iterations ? iterations - done : steps;
      for (int i = 0; i < LANES; i++) {
        ax[i] = x[i], ay[i] = y[i], gain[i] = crowding[i] = 0, nearest[i] = 1e30f;
        noise[i] = 5.7e-14f * (x[i] * x[i] + y[i] * y[i] + cx[i] * cx[i] + cy[i] * cy[i]);
      }
      for (int k = 1; k <= steps && live; k++) {
        live = 0;
#pragma omp simd reduction(| : live)
        for (int i = 0; i < LANES; i++) {
          float theta = atan2f(y[i], x[i]);
          theta = theta < branch ? theta + TURN : theta;
          float log_r = .5f * log2f(x[i] * x[i] + y[i] * y[i] + 1e-37f);
          float clearance = fminf(linear_zone, fminf(theta - branch, branch + TURN - theta)) + 1e-7f;
          crowding[i] = fminf(1e18f, crowding[i] + exp2f(fmaxf(-60, fminf(60, gain[i] - log_r))) / clearance);
          gain[i] += log_alpha + (alpha - 1) * log_r;
          float size = exp2f(fmaxf(-120, fminf(60, alpha * log_r))), angle = phi - alpha * theta;
          x[i] = size * sinf(angle + TURN / 4) + cx[i], y[i] = size * sinf(angle) + cy[i];
          float dx = x[i] - ax[i], dy = y[i] - ay[i], distance = dx * dx + dy * dy;
          float slack = fminf(1, -gain[i]), room = slack / crowding[i];
          int close = (distance < .0025f * room * room * slack * slack) | (distance <= noise[i]);
          int least = (nearest[i] > .0625f * room * room) & (nearest[i] * slack * slack > 64 * noise[i]);
          found[i] = found[i] ? found[i] : (slack > 0) & close & least ? k : 0;
          nearest[i] = fminf(nearest[i], distance);
          live |= !found[i];
        }
      }
    }
    for (int i = 0; i < LANES; i++) out[first + i] = found[i] > max_period ? 0 : found[i];
  }
}
