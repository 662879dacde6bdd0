#pragma once

#include "solver/conflicts/rows/atom_rows.hpp"
