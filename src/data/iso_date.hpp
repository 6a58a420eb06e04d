#pragma once

#include <string>

namespace gpcycle {

/// Days from 1970-01-01 as a date, with the time unless it is midnight.
std::string iso_date(double days);

}  // namespace gpcycle
