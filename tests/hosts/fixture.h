// Builds a problem of tests/hosts/problems from its matrices. check.py describes the files.

#ifndef FIXTURE_H
#define FIXTURE_H

#include <candual.h>

// Ends the program unless a call returned CANDUAL_OK.
#define OK(call) require_ok(call, __FILE__, __LINE__)
void require_ok(candual_code code, const char *file, int line);

candual_problem *load_fixture(const char *path);

#endif
