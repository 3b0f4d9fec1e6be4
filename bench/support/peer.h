/* Running another program beside ours. Any failure ends the benchmark. */
#ifndef EKL_BENCH_PEER_H
#define EKL_BENCH_PEER_H

/* `what` completes "Could not". */
void require(int condition, const char *what);

/* Makes a new folder, whose name ends in XXXXXX until then, and works in it from now on. */
void enter_new_folder(char *name);

void write_text(const char *path, const char *text);

/* Runs the command with its output in the file "log". Returns the number that follows `before` on
 * the last line that has `label`. */
double number_from_run(char **command, const char *label, const char *before);

#endif
