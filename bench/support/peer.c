#include "support/peer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

void require(int condition, const char *what) {
    if (!condition) {
        fprintf(stderr, "Could not %s.\n", what);
        exit(EXIT_FAILURE);
    }
}

void enter_new_folder(char *name) {
    require(mkdtemp(name) && chdir(name) == 0, "make a folder to work in");
}

void write_text(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    require(file && fputs(text, file) >= 0 && fclose(file) == 0, "write the peer's input");
}

static void run_to_log(char **command) {
    fflush(stdout);
    const pid_t child = fork();
    if (child == 0) {
        if (freopen("log", "w", stdout))
            execvp(command[0], command);
        _exit(EXIT_FAILURE);
    }
    int status = 0;
    require(child > 0 && waitpid(child, &status, 0) == child && status == 0, "run the command");
}

double number_from_run(char **command, const char *label, const char *before) {
    run_to_log(command);
    FILE *log = fopen("log", "r");
    require(log != NULL, "read the peer's log");
    double number = 0;
    for (char line[256]; fgets(line, sizeof line, log);)
        if (strstr(line, label) && strstr(line, before))
            number = strtod(strstr(line, before) + strlen(before), NULL);
    fclose(log);
    require(number > 0, "find the timing in the peer's log");
    return number;
}
