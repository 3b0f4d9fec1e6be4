#include "particles/window.h"

#include "core/polynomial.h"
#include "core/vec3.h"

ekl_window ekl_window_peskin(void) {
    return (ekl_window){.kind = EKL_WINDOW_PESKIN, .width = 4};
}

/* sin(x) / x of x^2, which may be negative. */
static double sinc_of_square(double square) {
    const double x = sqrt(fabs(square));
    return x == 0 ? 1 : (square > 0 ? sin(x) : sinh(x)) / x;
}

static double unscaled_transform(int width, double shape, double wave_number) {
    const double phase = wave_number * width / 2;
    return width * (sinc_of_square(phase * phase - shape * shape) - sinc_of_square(phase * phase));
}

double ekl_kaiser_transform(int width, double shape, double wave_number) {
    return unscaled_transform(width, shape, wave_number) / unscaled_transform(width, shape, 0);
}

/* The series of sinh(x) / x in x^2 has no term that cancels. */
double ekl_kaiser_growth(int width, double shape, double rate, double *bend) {
    const double inner = rate * rate * width * width / 4, outer = inner + shape * shape;
    double sum = 0, slope = 0, high = 1.0 / 6, low = high;
    for (int n = 1; n * high > 1e-17 * slope; n++) {
        sum += high * outer - low * inner;
        slope += n * (high - low);
        high *= outer / ((2 * n + 2) * (2 * n + 3));
        low *= inner / ((2 * n + 2) * (2 * n + 3));
    }
    const double scale = width / unscaled_transform(width, shape, 0);
    *bend = scale * slope * width * width / 2;
    return scale * sum;
}

static double kaiser(int width, double shape, double distance) {
    const double across = 2 * distance / width, step = shape * shape * (1 - across * across) / 4;
    double sum = 0, term = step;
    for (int n = 2; term > 1e-17 * sum; n++) {
        sum += term;
        term *= step / (n * n);
    }
    return sum / unscaled_transform(width, shape, 0);
}

/* Interpolates one cell's weight at Chebyshev's nodes. */
static void fit(ekl_window *window, int cell) {
    const int terms = window->terms;
    double nodes[EKL_WINDOW_MAX_TERMS] = {0}, c[EKL_WINDOW_MAX_TERMS] = {0};
    for (int i = 0; i < terms; i++) {
        nodes[i] = cos(EKL_PI * (i + 0.5) / terms);
        c[i] = kaiser(window->width, window->shape, cell + (nodes[i] + 1 - window->width) / 2);
    }
    ekl_fit_polynomial(terms, nodes, c);
    for (int i = 0; i < terms; i++)
        window->polynomial[terms - 1 - i][cell] = c[i];
}

ekl_window ekl_window_kaiser(int width, double shape) {
    ekl_window window = {EKL_WINDOW_KAISER, width, shape, .terms = width + 4};
    for (int cell = 0; cell < width; cell++)
        fit(&window, cell);
    return window;
}
