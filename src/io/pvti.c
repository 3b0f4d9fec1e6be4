#include "io/pvti.h"

#include "grid/blocks.h"
#include "io/notation.h"

#include <unistd.h>

typedef struct {
    const char *path;
    const ekl_image *image;
} listing;

static bool has_pieces(const char *path) {
    return ekl_file_ends_in(path, ".pvti");
}

static void name_piece(const char *path, int piece, ekl_name *name) {
    ekl_name_after(path, name, "_pieces/%d.vti", piece);
}

static ekl_status locate_piece(const char *path, int piece, ekl_path *located) {
    ekl_name name;
    name_piece(path, piece, &name);
    return ekl_path_beside(path, name.text, located);
}

static void print_piece(FILE *file, const listing *job, int rank) {
    const ekl_grid *grid = job->image->grid;
    int64_t offset[3], size[3];
    EKL_EACH_AXIS (axis) {
        const int place = ekl_place_of_rank(grid, axis, rank);
        offset[axis] = ekl_block_start(grid, axis, place);
        size[axis] = ekl_block_start(grid, axis, place + 1) - offset[axis];
    }
    ekl_name name;
    name_piece(job->path, rank, &name);
    (void)fputs("    <Piece", file);
    ekl_vti_print_extent(file, "Extent", offset, size);
    (void)fputs(" Source=\"", file);
    ekl_print_xml(file, name.text);
    (void)fputs("\"/>\n", file);
}

static ekl_status print_list(FILE *file, const void *context) {
    const listing *job = context;
    const ekl_image *image = job->image;
    ekl_vti_print_start(file, "PImageData", image, (int64_t[3]){0}, image->grid->shape);
    (void)fputs("    <PCellData>\n", file);
    for (size_t i = 0; i < image->array_count; i++) {
        (void)fputs("      <PDataArray", file);
        ekl_vti_print_array(file, image->describe(image->context, i));
        (void)fputs("/>\n", file);
    }
    (void)fputs("    </PCellData>\n", file);
    for (int rank = 0; rank < ekl_comm_size(image->grid->comm); rank++)
        print_piece(file, job, rank);
    (void)fputs("  </PImageData>\n</VTKFile>\n", file);
    return EKL_OK;
}

/* Deletes the pieces from this one on, and their folder if that leaves it empty. */
static void remove_pieces(const char *path, int piece) {
    ekl_path located;
    do {
        if (locate_piece(path, piece++, &located) != EKL_OK)
            return;
    } while (unlink(located.text) == 0);
    located.text[ekl_file_name(located.text) - located.text] = '\0';
    (void)rmdir(located.text);
}

ekl_status ekl_vtk_write(const char *path, const ekl_image *image) {
    if (!has_pieces(path))
        return ekl_vti_write(path, image);
    ekl_comm *comm = image->grid->comm;
    ekl_path piece;
    EKL_TRY(locate_piece(path, ekl_comm_rank(comm), &piece));
    EKL_TRY(ekl_vti_write_piece(piece.text, image));
    EKL_AGREE(comm);
    if (ekl_comm_rank(comm) > 0)
        return EKL_OK;
    EKL_TRY(ekl_file_replace(path, print_list, &(listing){path, image}));
    remove_pieces(path, ekl_comm_size(comm)); /* of a run on more ranks */
    return EKL_OK;
}

void ekl_vtk_remove(const char *path) {
    (void)unlink(path);
    if (has_pieces(path))
        remove_pieces(path, 0);
}
