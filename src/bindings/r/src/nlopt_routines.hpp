#pragma once

/// Looks up NLopt's routines in nloptr. Only R's own thread may ask R for them, and it is the
/// workers that call them, so this is done once as the package loads.
void load_nlopt_routines();
