#include "io/vti.h"

#include "grid/sweep.h"
#include "io/file.h"
#include "io/notation.h"

/* VTK runs through x first, and a field through z. Turning as many planes at once as a cache line
 * has doubles reads each line only once. */
enum { PLANES = 8, WIDEST = 3 };

static size_t cell_bytes(ekl_vti_array array) {
    return (size_t)array.width * (array.is_integer ? sizeof(int32_t) : sizeof(double));
}

static void print_arrays(FILE *file, const ekl_image *image) {
    size_t offset = 0;
    for (size_t i = 0; i < image->array_count; i++) {
        const ekl_vti_array array = image->describe(image->context, i);
        (void)fprintf(file, "        <DataArray type=\"%s\" Name=\"%s",
                      array.is_integer ? "Int32" : "Float64", array.prefix);
        ekl_print_xml_name(file, array.name);
        (void)fprintf(file, "\" NumberOfComponents=\"%d\" format=\"appended\" offset=\"%zu\"/>\n",
                      array.width, offset);
        offset += sizeof(uint64_t) + ekl_grid_cells(image->grid) * cell_bytes(array);
    }
}

static void print_extent(FILE *file, const char *name, const int64_t cells[3]) {
    (void)fprintf(file, " %s=\"0 %lld 0 %lld 0 %lld\"", name, (long long)cells[0],
                  (long long)cells[1], (long long)cells[2]);
}

static void print_head(FILE *file, const ekl_image *image) {
    (void)fprintf(file,
                  "<?xml version=\"1.0\"?>\n"
                  "<VTKFile type=\"ImageData\" version=\"1.0\" byte_order=\"%s\" "
                  "header_type=\"UInt64\">\n"
                  "  <ImageData",
                  __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian");
    print_extent(file, "WholeExtent", image->grid->shape);
    (void)fputs(" Origin=\"0 0 0\" Spacing=\"", file);
    ekl_print_numbers(file, (double[]){image->spacing, image->spacing, image->spacing}, 3);
    (void)fputs("\">\n    <FieldData>\n      <DataArray type=\"Float64\" Name=\"TimeValue\" "
                "NumberOfTuples=\"1\" format=\"ascii\">",
                file);
    ekl_print_numbers(file, &image->time, 1);
    (void)fputs("</DataArray>\n    </FieldData>\n    <Piece", file);
    print_extent(file, "Extent", image->grid->shape);
    (void)fputs(">\n      <CellData>\n", file);
    print_arrays(file, image);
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

static int64_t planes_from(const ekl_grid *grid, int64_t z) {
    return grid->size[2] - z < PLANES ? grid->size[2] - z : PLANES;
}

static ekl_status write_image(FILE *file, const void *context) {
    const ekl_image *image = context;
    const ekl_grid *grid = image->grid;
    const int64_t plane = grid->size[0] * grid->size[1];
    double *slab;
    EKL_ALLOCATE(slab, plane * planes_from(grid, 0) * WIDEST, "a slab of a VTK file");
    print_head(file, image);
    for (size_t i = 0; i < image->array_count; i++) {
        const size_t bytes = cell_bytes(image->describe(image->context, i));
        (void)fwrite(&(uint64_t){ekl_grid_cells(grid) * bytes}, sizeof(uint64_t), 1, file);
        for (int64_t z = 0; z < grid->size[2] && !ferror(file); z += PLANES) {
            gather(image, i, z, planes_from(grid, z), slab);
            (void)fwrite(slab, bytes, (size_t)(plane * planes_from(grid, z)), file);
        }
    }
    (void)fputs("\n  </AppendedData>\n</VTKFile>\n", file);
    ekl_free(slab);
    return EKL_OK;
}

ekl_status ekl_vti_write(const char *path, const ekl_image *image) {
    return ekl_file_replace(path, write_image, image);
}
