// Files are read and written through C, in the scratch folder that the argument names.

#include "support.h"

static const char *in(const char *folder, const char *name) {
    static char path[4096];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return path;
}

static void warnings(void) {
    candual_problem *problem;
    char text[400];
    int64_t count;
    OK(candual_problem_read("tests/hosts/files/doubtful.lp", &problem));
    OK(candual_problem_get_warning_count(problem, &count));
    OK(candual_problem_get_warning(problem, 1, text, sizeof text, NULL));
    CHECK(count == 2 && strstr(text, "line 7: n%d ") == text);
    FAILS(candual_problem_get_warning(problem, 2, text, sizeof text, NULL), INDEX, "warning");
    FAILS(candual_problem_get_warning_count(problem, NULL), POINTER, "count");
    candual_problem_free(problem);
}

void files(const char *folder) {
    warnings();
    candual_problem *built = fixture("g07"), *read;
    OK(candual_problem_read("examples/cec2006/g07.qplib", &read));
    CHECK(fingerprint(read) == fingerprint(built));
    candual_problem_free(read);

#ifdef _WIN32
    const char *name = in(folder, "caf\xc3\xa9 au lait.qplib");
#else
    const char *name = in(folder, "caf\xe9 au lait.qplib");
#endif
    OK(candual_problem_write(built, name));
    OK(candual_problem_read(name, &read));
    CHECK(fingerprint(read) == fingerprint(built));
    candual_problem_free(read);

    FILE *file = fopen(in(folder, "bad.qplib"), "w");
    CHECK(file && fputs("bad\nQCN\nminimize\nmany\n", file) >= 0 && fclose(file) == 0);
    FAILS(candual_problem_read(in(folder, "bad.qplib"), &read), PARSE, "line 4");
    FAILS(candual_problem_read(in(folder, "absent.lp"), &read), IO, "absent.lp");
    FAILS(candual_problem_write(built, in(folder, "absent/g07.qplib")), IO, "absent");
    CHECK(read == NULL);
    candual_problem_free(built);
}
