#pragma once

// cpp11's copy of fmt lacks this header. All that gpcycle takes from it is fmt::join, which that
// version has in format.h.
#include <fmt/format.h>
