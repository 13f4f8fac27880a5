library(testthat)
library(mvlrt)

test_check("mvlrt")
