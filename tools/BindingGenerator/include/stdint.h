/* Stands in for the system's header, so that the bindings are the same wherever they are generated. */
#pragma once

typedef signed char int8_t;
typedef unsigned char uint8_t;
typedef int int32_t;
typedef unsigned int uint32_t;
typedef long long int64_t;
typedef unsigned long long uint64_t;
