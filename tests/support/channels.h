/* Steady flows in slits, capillaries and packs. An error is relative. */
#ifndef EKL_TESTS_CHANNELS_H
#define EKL_TESTS_CHANNELS_H

#include "support/surfaces.h"

typedef enum {
    BODY_FORCE,
    PRESSURE_DROP, /* between open faces */
    SLIDING_FACE,
    SLIDING_FACE_OPEN_ENDS,
    HALF_CHANNEL, /* a pressure drop, with free-slip faces above and at the sides */
    CHANNEL_KINDS
} channel_kind;

extern const char *const channel_names[CHANNEL_KINDS];

/* The largest error of the velocity, of the flow rate and of the drag on the resting face. The
 * faces are normal to `across`, and the flow is along `stream`. */
double channel_error(channel_kind kind, int cells, int across, int stream);

typedef struct {
    double centre_velocity, mean_velocity, wall_potential;
} slit_result;

typedef struct {
    const char *name;
    double surface_charge, salt;
    int valence; /* of the cation */
} slit_case;

/* Closed, 32 nm wide and in 1 MV/m. The centre is a cell next to the mid-plane. */
extern const slit_case slit_cases[3];
slit_result simulate_slit(slit_case slit, int cells, int across);
slit_result simulate_slit_by(ekl_method method, slit_case slit, int cells, int across);
slit_result slit_theory(slit_case slit, int cells);

typedef struct {
    double value, reference;
} comparison;

static inline double error_of(comparison pair) {
    return pair.value / pair.reference - 1;
}

/* Electro-osmosis of counter-ions in a round capillary, whose radius is in cells. */
void simulate_capillary(int radius, comparison *centre_velocity, comparison *flow_rate);

/* In a pack of three unlike grains: the streaming current for a unit pressure gradient, against the
 * flow rate for a unit field. The Debye length is a quarter of the side. */
comparison simulate_reciprocity(int side, double surface_charge);

#endif
