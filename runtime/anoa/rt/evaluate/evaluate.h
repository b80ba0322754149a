// All that a generated tree evaluator needs.
#ifndef ANOA_RUNTIME_EVALUATE_H
#define ANOA_RUNTIME_EVALUATE_H

#include "decorations.h"
#include "sweep.h"
#include "tasks.h"

#endif
