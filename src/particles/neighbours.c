#include "particles/neighbours.h"

#include "particles/overlaps.h"

#include <string.h>

static const char *const LIST = "the lists of neighbours";

ekl_domain ekl_domain_of(const ekl_grid *grid) {
    ekl_domain domain;
    EKL_EACH_AXIS (axis) {
        domain.side.at[axis] = (double)grid->shape[axis];
        domain.periodic[axis] = grid->periodic[axis];
    }
    return domain;
}

ekl_vec3 ekl_wrap(ekl_domain domain, ekl_vec3 point) {
    EKL_EACH_AXIS (axis)
        if (domain.periodic[axis])
            point.at[axis] -= domain.side.at[axis] * floor(point.at[axis] / domain.side.at[axis]);
    return point;
}

/* ---- Images ---- */

static ekl_status add_image(ekl_neighbour_list *list, size_t source, ekl_vec3 shift) {
    const size_t image = list->count - list->given;
    EKL_RESERVE(list->sites, list->count + 1, LIST);
    EKL_RESERVE(list->images, image + 1, LIST);
    list->images[image] = (ekl_image_of){source, shift};
    list->sites[list->count] = list->sites[source];
    ekl_accumulate(&list->sites[list->count++].centre, 1, shift);
    return EKL_OK;
}

/* Those that may overlap a sphere within `owned`. */
static ekl_status add_images_of(ekl_neighbour_list *list, const ekl_domain *domain,
                                const ekl_bounds *owned, size_t source) {
    const ekl_sphere sphere = list->sites[source];
    const double reach = sphere.radius + owned->top_radius;
    const ekl_vec3 side = domain->side;
    int64_t first[3] = {0}, last[3] = {0};
    EKL_EACH_AXIS (axis) {
        const double down = owned->low.at[axis] - reach - sphere.centre.at[axis];
        const double up = owned->high.at[axis] + reach - sphere.centre.at[axis];
        if (domain->periodic[axis] && (down < -side.at[axis] || up > side.at[axis])) {
            first[axis] = (int64_t)ceil(down / side.at[axis]);
            last[axis] = (int64_t)floor(up / side.at[axis]);
        }
    }
    for (int64_t x = first[0]; x <= last[0]; x++)
        for (int64_t y = first[1]; y <= last[1]; y++)
            for (int64_t z = first[2]; z <= last[2]; z++)
                if (x || y || z)
                    EKL_TRY(add_image(
                        list, source,
                        ekl_vec((double)x * side.x, (double)y * side.y, (double)z * side.z)));
    return EKL_OK;
}

void ekl_neighbour_list_move_images(const ekl_neighbour_list *list, int threads) {
    (void)threads;
    EKL_OMP(parallel for schedule(static) num_threads(threads))
    for (size_t site = list->given; site < list->count; site++) {
        const ekl_image_of *image = &list->images[site - list->given];
        list->sites[site].centre = ekl_add(list->sites[image->source].centre, image->shift);
    }
}

/* ---- Rows ---- */

static ekl_status file_sites(ekl_neighbour_list *list) {
    EKL_TRY(ekl_cells_file(&list->cells, list->sites, list->count));
    EKL_RESERVE(list->filed_sites, list->count + EKL_OVERRUN, LIST);
    for (int column = 0; column < 4; column++)
        EKL_RESERVE(list->filed[column], list->count + EKL_OVERRUN, LIST);
    for (size_t i = 0; i < list->count; i++) {
        const uint32_t site = list->filed_sites[i] = list->cells.filed[i].sphere;
        EKL_EACH_AXIS (axis)
            list->filed[axis][i] = list->sites[site].centre.at[axis];
        list->filed[3][i] = list->sites[site].radius;
    }
    return EKL_OK;
}

/* Successive spheres of one cell share a search. */
static size_t group_from(const ekl_neighbour_list *list, size_t first, size_t end) {
    const uint64_t cell = ekl_cell_of(&list->cells, list->sites[first]);
    size_t count = 1;
    while (first + count < end && ekl_cell_of(&list->cells, list->sites[first + count]) == cell)
        count++;
    return count;
}

static ekl_status fill_page(const ekl_neighbour_list *list, ekl_cpu cpu, size_t first,
                            ekl_row_page *page, ekl_runs *runs) {
    const size_t end =
        list->owned - first < EKL_ROWS_A_PAGE ? list->owned : first + EKL_ROWS_A_PAGE;
    uint32_t used = 0;
    for (size_t i = first, searched = first; i < end; i++) {
        if (i == searched) {
            searched += group_from(list, i, end);
            EKL_TRY(ekl_cells_look_round(&list->cells, ekl_bounds_of(list->sites + i, searched - i),
                                         runs));
        }
        if (used + runs->spheres > INT32_MAX)
            return EKL_FAIL(EKL_ERROR_MEMORY,
                            "a particle has too many neighbours; use a shorter range");
        EKL_RESERVE(page->sites, used + runs->spheres + EKL_OVERRUN, LIST);
        used += EKL_PICK(cpu, ekl_list_overlaps)(list, runs, (uint32_t)i, page->sites + used);
        page->starts[i - first + 1] = used;
    }
    memset(page->sites + used, 0, EKL_OVERRUN * sizeof *page->sites);
    return EKL_OK;
}

static ekl_status fill_rows(ekl_neighbour_list *list, ekl_cpu cpu) {
    const size_t pages = (list->owned + EKL_ROWS_A_PAGE - 1) / EKL_ROWS_A_PAGE;
    EKL_RESERVE(list->pages, pages, LIST);
    int failures = 0;
    EKL_OMP(parallel reduction(+ : failures) num_threads(pages > 1 ? cpu.threads : 1)) {
        ekl_runs runs = {0};
        EKL_OMP(for schedule(guided))
        for (size_t page = 0; page < pages; page++)
            failures += failures || fill_page(list, cpu, page * EKL_ROWS_A_PAGE, &list->pages[page],
                                              &runs) != EKL_OK;
        ekl_free(runs.members);
    }
    if (failures)
        return EKL_FAIL(
            EKL_ERROR_MEMORY,
            "out of memory for the neighbours of %zu particles; use a shorter range, or "
            "fewer particles",
            list->owned);
    for (size_t i = 0; i < list->owned; i++)
        list->entries += (size_t)ekl_row_of(list, i).count;
    return EKL_OK;
}

static ekl_status lay_out_sites(ekl_neighbour_list *list, ekl_domain domain, size_t owned,
                                size_t given) {
    list->owned = owned;
    list->count = list->given = given;
    list->entries = 0;
    const ekl_bounds bounds = ekl_bounds_of(list->sites, owned);
    for (size_t i = 0; i < given && owned > 0; i++)
        EKL_TRY(add_images_of(list, &domain, &bounds, i));
    return file_sites(list);
}

ekl_status ekl_neighbour_list_build(ekl_neighbour_list *list, ekl_cpu cpu, ekl_domain domain,
                                    const ekl_sphere *spheres, size_t owned, size_t given) {
    EKL_RESERVE(list->sites, given, LIST);
    if (given > 0)
        memcpy(list->sites, spheres, given * sizeof *spheres);
    EKL_TRY(lay_out_sites(list, domain, owned, given));
    return fill_rows(list, cpu);
}

double ekl_neighbour_list_each_array(const ekl_neighbour_list *list, ekl_visitor *visit) {
    double sum = visit(list->sites) + visit(list->images) + visit(list->cells.filed) +
                 visit(list->cells.spare) + visit(list->filed_sites);
    for (int column = 0; column < 4; column++)
        sum += visit(list->filed[column]);
    for (size_t i = 0; i < ekl_allocated_bytes(list->pages) / sizeof *list->pages; i++)
        sum += visit(list->pages[i].sites);
    return sum + visit(list->pages);
}

/* ---- Pairs ---- */

/* Of two opposite offsets, just one is. */
static bool is_forward(ekl_vec3 offset) {
    return offset.x != 0 ? offset.x > 0 : offset.y != 0 ? offset.y > 0 : offset.z > 0;
}

static ekl_status add_pairs_of(ekl_neighbours *neighbours, size_t first, ekl_neighbour_row row) {
    const ekl_neighbour_list *list = &neighbours->list;
    EKL_RESERVE(neighbours->pairs, neighbours->count + (size_t)row.count,
                "the pairs of close particles");
    for (int64_t i = 0; i < row.count; i++) {
        const ekl_pair pair = {
            first, ekl_source_of(list, row.sites[i]),
            ekl_sub(list->sites[row.sites[i]].centre, list->sites[first].centre)};
        if (pair.second < first || (pair.second == first && !is_forward(pair.offset)))
            continue;
        if (neighbours->visit)
            neighbours->visit(neighbours->context, pair);
        else
            neighbours->pairs[neighbours->count++] = pair;
    }
    return EKL_OK;
}

/* One page serves for all rows in turn. */
static ekl_status add_pairs(ekl_neighbours *neighbours, ekl_runs *runs) {
    /* The baseline's round-off decides a marginal overlap alike on every processor. */
    const ekl_cpu cpu = {.threads = 1, .instructions = EKL_INSTRUCTIONS_BASELINE};
    ekl_neighbour_list *list = &neighbours->list;
    EKL_RESERVE(list->pages, 1, LIST);
    for (size_t i = 0; i < list->owned; i++) {
        if (i % EKL_ROWS_A_PAGE == 0)
            EKL_TRY(fill_page(list, cpu, i, list->pages, runs));
        EKL_TRY(add_pairs_of(neighbours, i, ekl_row_of(list, i % EKL_ROWS_A_PAGE)));
    }
    return EKL_OK;
}

ekl_status ekl_neighbours_find(ekl_neighbours *neighbours, ekl_domain domain,
                               const ekl_sphere *spheres, size_t count) {
    ekl_neighbour_list *list = &neighbours->list;
    neighbours->count = 0;
    EKL_RESERVE(list->sites, count, LIST);
    for (size_t i = 0; i < count; i++)
        list->sites[i] = (ekl_sphere){ekl_wrap(domain, spheres[i].centre), spheres[i].radius};
    EKL_TRY(lay_out_sites(list, domain, count, count));
    ekl_runs runs = {0};
    const ekl_status status = add_pairs(neighbours, &runs);
    ekl_free(runs.members);
    return status;
}

ekl_status ekl_neighbours_visit(ekl_domain domain, const ekl_sphere *spheres, size_t count,
                                ekl_pair_visitor *visit, void *context) {
    ekl_neighbours neighbours = {.visit = visit, .context = context};
    const ekl_status status = ekl_neighbours_find(&neighbours, domain, spheres, count);
    ekl_neighbours_free(&neighbours);
    return status;
}

double ekl_neighbours_each_array(const ekl_neighbours *neighbours, ekl_visitor *visit) {
    return visit(neighbours->pairs) + ekl_neighbour_list_each_array(&neighbours->list, visit);
}
