/* The peer in C: problem.py's formulas, in loops that GCC vectorises with glibc's libmvec.
   The constants arrive as macros. */
#include <math.h>
#include <stddef.h>

enum { TILE = 256 };
static const double sin_tau[] = {SIN_TAU}, cos_tau[] = {COS_TAU};
static const double F_fit[] = {F_FIT}, G_fit[] = {G_FIT};

/* GCC joins the sine and cosine of one angle into a call that it cannot vectorise. */
static inline double sine(double x) { return cos(x - M_PI_2); }

void thrust(size_t count, const double *restrict Sh, const double *restrict h0,
            const double *restrict theta0, const double *restrict phi, const double *restrict X,
            const double *restrict delta0, const double *restrict phi_flap, double *restrict CT) {
  double pitch[2][TILE], flap[2][TILE], F[TILE], G[TILE];
  for (size_t start = 0; start < count; start += TILE) {
    size_t size = count - start < TILE ? count - start : TILE;
    for (size_t k = 0; k < size; k++) {
      size_t i = start + k;
      double log_Sh = log(Sh[i]), f = 0, g = 0;
      for (size_t n = 0; n < sizeof F_fit / sizeof *F_fit; n++) {
        f = f * log_Sh + F_fit[n];
        g = g * log_Sh + G_fit[n];
      }
      F[k] = f, G[k] = g;
      pitch[0][k] = theta0[i] * cos(phi[i]), pitch[1][k] = theta0[i] * sine(phi[i]);
      flap[0][k] = delta0[i] * cos(phi_flap[i]), flap[1][k] = delta0[i] * sine(phi_flap[i]);
    }
    for (size_t k = 0; k < size; k++) {
      size_t i = start + k;
      double sh = Sh[i], heave = sh * h0[i], total = 0;
      double C_delta = 2 * PHI1 * F[k] - sh * sh * (PHI4 / 8 + PHI2 / 2 * G[k]);
      double C_rate = sh * (PHI3 / 2 + 2 * PHI1 * G[k] + PHI2 / 2 * F[k]);
#pragma omp simd reduction(+ : total)
      for (int node = 0; node < NODES; node++) {
        double s = sin_tau[node], c = cos_tau[node];
        double theta = pitch[0][k] * s + pitch[1][k] * c;
        double omega = sh * (pitch[0][k] * c - pitch[1][k] * s), omega_dot = -sh * sh * theta;
        double sin_theta = sine(theta), cos_theta = cos(theta), V = heave * c, swing = omega * X[i];
        double vn = V * cos_theta - sin_theta + swing, ut = cos_theta + V * sin_theta;
        double vn_dot = -sh * heave * s * cos_theta - ut * omega + omega_dot * X[i];
        double U2 = vn * vn + ut * ut, U = sqrt(U2);
        double g = 2 * M_PI * (F[k] * (vn - omega / 4) + G[k] * (vn_dot - omega_dot / 4) / U);
        g -= C_delta * (flap[0][k] * s + flap[1][k] * c) * U;
        g -= C_rate * (flap[0][k] * c - flap[1][k] * s);
        total += (V + swing * cos_theta) * g - cos_theta * (M_PI_2 * vn * vn + CD * U2);
      }
      CT[i] = total / NODES;
    }
  }
}
