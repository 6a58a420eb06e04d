#pragma once

// Installed under this name too.
#include "base/matrix.hpp"
