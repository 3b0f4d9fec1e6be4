/* A folder for each test to write in, and whole files in memory. */
#ifndef EKL_TESTS_SCRATCH_FILES_H
#define EKL_TESTS_SCRATCH_FILES_H

#include "support/systems.h"

#include <dirent.h>
#include <stdio.h>
#include <unistd.h>

static char scratch_folder[] = "scratch-XXXXXX";

static inline void enter_scratch_folder(void) {
    memset(strchr(scratch_folder, '-') + 1, 'X', 6);
    ck_assert_ptr_nonnull(mkdtemp(scratch_folder));
    ck_assert_int_eq(chdir(scratch_folder), 0);
}

/* Empties the working folder, which has this name, and removes it from its parent. */
static inline void leave_and_remove(const char *name) { // NOLINT(misc-no-recursion)
    DIR *folder = opendir(".");
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        const char *item = entry->d_name;
        if (strcmp(item, ".") != 0 && strcmp(item, "..") != 0 && remove(item) != 0 &&
            chdir(item) == 0)
            leave_and_remove(item);
    }
    ck_assert(folder && closedir(folder) == 0 && chdir("..") == 0 && rmdir(name) == 0);
}

static inline void remove_scratch_folder(void) {
    leave_and_remove(scratch_folder);
}

/* The caller frees the bytes, which are followed by a zero. */
typedef struct {
    unsigned char *bytes;
    size_t size;
} contents;

static inline contents contents_of(const char *path) {
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file && fseek(file, 0, SEEK_END) == 0, "cannot read %s", path);
    contents all = {.size = (size_t)ftell(file)};
    all.bytes = calloc(all.size + 1, 1);
    ck_assert(fseek(file, 0, SEEK_SET) == 0 && fread(all.bytes, 1, all.size, file) == all.size);
    (void)fclose(file);
    return all;
}

static inline void write_file(const char *path, const void *bytes, size_t size) {
    (void)remove(path); /* some file systems flush a file that is rewritten */
    FILE *file = fopen(path, "wb");
    ck_assert(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

static inline void assert_same_files(const char *first, const char *second) {
    const contents a = contents_of(first), b = contents_of(second);
    size_t at = a.size < b.size ? a.size : b.size;
    while (at > 0 && a.bytes[at - 1] == b.bytes[at - 1])
        at--;
    ck_assert_msg(a.size == b.size && at == 0, "%s and %s differ, up to byte %zu", first, second,
                  at);
    free(a.bytes);
    free(b.bytes);
}

#endif
