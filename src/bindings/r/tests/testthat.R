library(testthat)
library(gpcycle)

test_check("gpcycle")
