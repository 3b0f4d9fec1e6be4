#include "io/vti.h"

#include "grid/sweep.h"
#include "io/joint.h"
#include "io/notation.h"

/* VTK runs through x first, and a field through z. Turning as many planes at once as a cache line
 * has doubles reads each line only once. */
enum { PLANES = 8, WIDEST = 3 };

/* The cells that one file holds. */
typedef struct {
    const ekl_image *image;
    const int64_t *offset, *size;
    const char *path;
} region;

static size_t cell_bytes(ekl_vti_array array) {
    return (size_t)array.width * (array.is_integer ? sizeof(int32_t) : sizeof(double));
}

static uint64_t array_bytes(const region *cells, ekl_vti_array array) {
    return (uint64_t)(cells->size[0] * cells->size[1] * cells->size[2]) * cell_bytes(array);
}

void ekl_vti_print_array(FILE *file, ekl_vti_array array) {
    (void)fprintf(file, " type=\"%s\" Name=\"%s", array.is_integer ? "Int32" : "Float64",
                  array.prefix);
    ekl_print_xml_name(file, array.name);
    (void)fprintf(file, "\" NumberOfComponents=\"%d\"", array.width);
}

void ekl_vti_print_extent(FILE *file, const char *name, const int64_t offset[3],
                          const int64_t size[3]) {
    (void)fprintf(file, " %s=\"", name);
    EKL_EACH_AXIS (axis)
        (void)fprintf(file, "%lld %lld%c", (long long)offset[axis],
                      (long long)offset[axis] + size[axis], axis < 2 ? ' ' : '"');
}

void ekl_vti_print_start(FILE *file, const char *type, const ekl_image *image,
                         const int64_t offset[3], const int64_t size[3]) {
    (void)fprintf(file,
                  "<?xml version=\"1.0\"?>\n"
                  "<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"%s\" header_type=\"UInt64\">\n"
                  "  <%s",
                  type, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian",
                  type);
    ekl_vti_print_extent(file, "WholeExtent", offset, size);
    (void)fputs(" Origin=\"0 0 0\" Spacing=\"", file);
    ekl_print_numbers(file, (double[]){image->spacing, image->spacing, image->spacing}, 3);
    (void)fputs("\">\n    <FieldData>\n      <DataArray type=\"Float64\" Name=\"TimeValue\" "
                "NumberOfTuples=\"1\" format=\"ascii\">",
                file);
    ekl_print_numbers(file, &image->time, 1);
    (void)fputs("</DataArray>\n    </FieldData>\n", file);
}

static void print_head(FILE *file, const region *cells) {
    const ekl_image *image = cells->image;
    ekl_vti_print_start(file, "ImageData", image, cells->offset, cells->size);
    (void)fputs("    <Piece", file);
    ekl_vti_print_extent(file, "Extent", cells->offset, cells->size);
    (void)fputs(">\n      <CellData>\n", file);
    unsigned long long offset = 0;
    for (size_t i = 0; i < image->array_count; i++) {
        const ekl_vti_array array = image->describe(image->context, i);
        (void)fputs("        <DataArray", file);
        ekl_vti_print_array(file, array);
        (void)fprintf(file, " format=\"appended\" offset=\"%llu\"/>\n", offset);
        offset += sizeof(uint64_t) + array_bytes(cells, array);
    }
    (void)fputs("      </CellData>\n    </Piece>\n  </ImageData>\n"
                "  <AppendedData encoding=\"raw\">\n_",
                file);
}

static void gather(const ekl_image *image, size_t number, int64_t first, int64_t planes,
                   void *slab) {
    const ekl_grid *grid = image->grid;
    const ekl_vti_array array = image->describe(image->context, number);
    const int64_t nx = grid->size[0], ny = grid->size[1];
    EKL_OMP(parallel for schedule(static) num_threads(ekl_threads_for(grid, nx * ny * planes)))
    for (int64_t y = 0; y < ny; y++)
        for (int64_t x = 0; x < nx; x++)
            for (int64_t z = 0; z < planes; z++) {
                double values[WIDEST];
                image->read(image->context, number, ekl_grid_index(grid, x, y, first + z), values);
                const int64_t place = ((z * ny + y) * nx + x) * array.width;
                for (int i = 0; i < array.width; i++)
                    if (array.is_integer)
                        ((int32_t *)slab)[place + i] = (int32_t)values[i];
                    else
                        ((double *)slab)[place + i] = values[i];
            }
}

typedef struct {
    int64_t planes;
    double *values;
    ekl_span *lines;
} slab_buffer;

/* Where the block's lines along x, from plane `first` on, lie in an array that starts at `start`.
 */
static void place_lines(const region *cells, uint64_t start, size_t bytes, int64_t first,
                        int64_t count, ekl_span *lines) {
    const ekl_grid *grid = cells->image->grid;
    for (int64_t i = 0; i < count; i++) {
        const int64_t at[3] = {0, i % grid->size[1], first + i / grid->size[1]};
        int64_t cell = 0;
        for (int axis = 2; axis >= 0; axis--)
            cell = cell * cells->size[axis] + grid->offset[axis] - cells->offset[axis] + at[axis];
        lines[i] = (ekl_span){start + (uint64_t)cell * bytes, (uint64_t)grid->size[0] * bytes};
    }
}

static ekl_status write_array(const ekl_joint_file *file, const region *cells, size_t number,
                              const slab_buffer *slab) {
    const ekl_image *image = cells->image;
    const int64_t *size = image->grid->size;
    const ekl_vti_array array = image->describe(image->context, number);
    uint64_t bytes = array_bytes(cells, array), start;
    (void)fwrite(&bytes, sizeof bytes, 1, file->stream);
    EKL_TRY(ekl_joint_leave_gap(file, bytes, &start));
    for (int64_t z = 0, planes; ekl_comm_any(file->comm, z < size[2]); z += planes) {
        planes = size[2] - z < slab->planes ? size[2] - z : slab->planes;
        gather(image, number, z, planes, slab->values);
        place_lines(cells, start, cell_bytes(array), z, planes * size[1], slab->lines);
        EKL_TRY(ekl_joint_fill(file, slab->lines, (size_t)(planes * size[1]), slab->values));
    }
    return EKL_OK;
}

static ekl_status write_arrays(const ekl_joint_file *file, const region *cells, slab_buffer *slab) {
    const int64_t *size = cells->image->grid->size, plane = size[0] * size[1] * WIDEST;
    slab->planes = size[2] < PLANES ? size[2] : PLANES;
    while (slab->planes > 1 &&
           (size_t)(slab->planes * plane) > EKL_LARGEST_TRANSFER / sizeof(double))
        slab->planes--;
    EKL_ALLOCATE(slab->values, slab->planes * plane, "a slab of a VTK file");
    EKL_ALLOCATE(slab->lines, slab->planes * size[1], "a slab of a VTK file");
    for (size_t i = 0; i < cells->image->array_count; i++)
        EKL_TRY(write_array(file, cells, i, slab));
    return EKL_OK;
}

static ekl_status write_region(const ekl_joint_file *file, const void *cells) {
    slab_buffer slab = {0};
    print_head(file->stream, cells);
    const ekl_status status = write_arrays(file, cells, &slab);
    (void)fputs("\n  </AppendedData>\n</VTKFile>\n", file->stream);
    ekl_free(slab.values);
    ekl_free(slab.lines);
    return status;
}

ekl_status ekl_vti_write(const char *path, const ekl_image *image) {
    const region box = {image, (int64_t[3]){0}, image->grid->shape, path};
    return ekl_joint_replace(image->grid->comm, path, write_region, &box);
}

static ekl_status write_piece(FILE *file, const void *context) {
    const region *block = context;
    EKL_TRY(ekl_joint_continue(NULL, file, block->path, write_region, block));
    EKL_TRY(ekl_file_sync(file, block->path));
    return ekl_comm_agree(block->image->grid->comm, EKL_OK);
}

ekl_status ekl_vti_write_piece(const char *path, const ekl_image *image) {
    const region block = {image, image->grid->offset, image->grid->size, path};
    return ekl_file_replace(path, write_piece, &block);
}
