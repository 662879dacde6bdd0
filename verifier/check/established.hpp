#pragma once

#include "verifier/check/core/established.hpp"
