#pragma once

#include "verifier/check/core/unit_propagation.hpp"
