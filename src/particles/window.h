/* The separable weights that tie a point to the cells around it. Lengths are in cells. */
#ifndef EKL_PARTICLES_WINDOW_H
#define EKL_PARTICLES_WINDOW_H

enum { EKL_WINDOW_MAX_WIDTH = 16, EKL_WINDOW_MAX_TERMS = EKL_WINDOW_MAX_WIDTH + 4 };

typedef enum { EKL_WINDOW_PESKIN, EKL_WINDOW_KAISER } ekl_window_kind;

typedef struct {
    ekl_window_kind kind;
    int width;    /* the cells that a point touches along an axis */
    double shape; /* Kaiser's beta */
    /* Kaiser's weights as polynomials, highest power first, in the point's place between two
     * cells, which runs from -1 to 1. */
    int terms;
    double polynomial[EKL_WINDOW_MAX_TERMS][EKL_WINDOW_MAX_WIDTH];
} ekl_window;

/* Peskin's four-point kernel: weights add up to 1, their first moment to 0, their squares to 3/8.
 */
ekl_window ekl_window_peskin(void);

/* I0(shape sqrt(1 - (2 d / width)^2)) - 1, scaled to a unit integral. Its aliases fall off
 * exponentially with the width, so spectral methods use it, and divide by its transform. */
ekl_window ekl_window_kaiser(int width, double shape);

/* The Fourier transform of that window at a wave number (rad per cell). */
double ekl_kaiser_transform(int width, double shape, double wave_number);

/* Its mean of exp(rate * distance), and in *bend that mean's derivative over the rate. */
double ekl_kaiser_growth(int width, double shape, double rate, double *bend);

#endif
