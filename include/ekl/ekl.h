/* ekl: electrokinetics of charged particles and ions in a liquid. This header has all of it. */
#ifndef EKL_EKL_H
#define EKL_EKL_H

#include "analysis.h"
#include "base.h"
#include "boundaries.h"
#include "distributed.h"
#include "files.h"
#include "ggem.h"
#include "lattice.h"
#include "limits.h"
#include "measure.h"
#include "particles.h"
#include "points.h"
#include "shape.h"
#include "solver.h"
#include "species.h"
#include "springs.h"
#include "steady.h"
#include "study.h"
#include "theory.h"

#endif
