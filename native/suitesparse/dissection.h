#ifndef FRACNATIVE_SUITESPARSE_DISSECTION_H
#define FRACNATIVE_SUITESPARSE_DISSECTION_H

#include "fracnative.h"

/* The rows in an order of little fill, given x, y and z of each. NULL if memory ran out; else free it. */
int64_t *dissect(const fn_pencil *pencil, const float *points);

#endif
