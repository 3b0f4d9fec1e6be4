#include "ggem/gathering.h"

static const char WHAT[] = "the beads and the walls";
static const double LEAST_REACH = 1e-3; /* the list needs one, even without a local part */

static ekl_status reserve(ekl_beads *beads, size_t count) {
    EKL_RESERVE(beads->positions, count, WHAT);
    EKL_RESERVE(beads->radii, count, WHAT);
    EKL_RESERVE(beads->charges, count, WHAT);
    EKL_RESERVE(beads->ids, count, WHAT);
    return EKL_OK;
}

ekl_status ekl_gathering_start(ekl_gathering *gathering, size_t owned) {
    EKL_TRY(reserve(&gathering->beads, owned));
    return ekl_ghosts_start(&gathering->ghosts, owned);
}

void ekl_gathering_put(ekl_gathering *gathering, size_t place, ekl_member member) {
    gathering->ghosts.spheres[place] =
        (ekl_sphere){member.position, fmax(member.reach, LEAST_REACH)};
    gathering->beads.radii[place] = member.radius;
    gathering->beads.charges[place] = member.charge;
    gathering->beads.ids[place] = member.id;
}

void ekl_gathering_put_bead(ekl_gathering *gathering, const ekl_grid *grid, const ekl_beads *beads,
                            size_t bead, ekl_vec3 shift, double reach) {
    EKL_EACH_AXIS (axis)
        shift.at[axis] += (double)grid->padding[axis];
    ekl_gathering_put(gathering, bead,
                      (ekl_member){ekl_add(beads->positions[bead], shift), reach,
                                   beads->radii[bead], beads->charges[bead], beads->ids[bead]});
}

ekl_status ekl_gathering_close(ekl_gathering *gathering, const ekl_grid *grid,
                               const ekl_tuning *tuning) {
    ekl_ghosts *ghosts = &gathering->ghosts;
    ekl_beads *beads = &gathering->beads;
    EKL_TRY(ekl_ghosts_plan(ghosts, grid, fmax(tuning->cutoff, tuning->width / 2.0) + 1));
    EKL_TRY(reserve(beads, ghosts->count));
    *beads = (ekl_beads){grid,          ghosts,         &gathering->list,
                         ghosts->owned, ghosts->count,  beads->positions,
                         beads->radii,  beads->charges, beads->ids};
    for (size_t i = 0; i < beads->count; i++)
        beads->positions[i] = ghosts->spheres[i].centre;
    ekl_ghosts_spread(ghosts, beads->radii, sizeof(double), sizeof(double));
    ekl_ghosts_spread(ghosts, beads->charges, sizeof(double), sizeof(double));
    EKL_AGREE(grid->comm);
    return ekl_neighbour_list_build(&gathering->list, grid->cpu, ekl_domain_of(grid),
                                    ghosts->spheres, ghosts->owned, ghosts->count);
}

double ekl_gathering_each_array(const ekl_gathering *gathering, ekl_visitor *visit) {
    const ekl_beads *beads = &gathering->beads;
    return visit(beads->positions) + visit(beads->radii) + visit(beads->charges) +
           visit(beads->ids) + ekl_ghosts_each_array(&gathering->ghosts, visit) +
           ekl_neighbour_list_each_array(&gathering->list, visit);
}
