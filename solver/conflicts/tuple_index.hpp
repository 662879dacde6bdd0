#pragma once

#include "solver/conflicts/rows/tuple_index.hpp"
