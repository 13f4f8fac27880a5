# What rebuilds a result. A pointer into Python would not outlive saveRDS(), a fork or knitr's cache, and a
# pickle would not outlive the release. So a result keeps its test's name and arguments, as plain R values.

recipe_format <- 1L

new_recipe <- function(test, arguments) {
  list(format = recipe_format, test = test, arguments = without_null(arguments))
}

# Run a recipe's test. Python's result is kept for the next question, which is mostly about the same test.
compute <- function(recipe, call) {
  arguments <- recipe$arguments
  reply <- switch(recipe$test,
    manova = python("formula.manova", do.call(model_arguments, arguments), call),
    contrast = contrast_reply(arguments, call),
    exact_tests = compute_fit(arguments, call),
    from_sscp = python("fits.from_sscp", lapply(arguments, encode_labelled), call),
    run_analysis(recipe$test, arguments, call)
  )
  state$latest <- list(recipe = recipe, reply = reply)
  reply
}

run_analysis <- function(test, arguments, call) {
  arguments <- for_python(arguments, test_kinds[[test]])
  if (is.data.frame(arguments$data)) {
    arguments$data <- as_wire(encode_frame(arguments$data, "bare frame"))
  }
  python("analyses.run", c(list(test = test), arguments), call)
}

# Run a task on Python's side of a test or of a table.
ask_python <- function(task, x, arguments, call) {
  python(task, c(list(held = rebuild(x, call)), arguments), call)
}

# Python's side of a test or of a table.
rebuild <- function(x, call) {
  test <- if (inherits(x, "mvlrt_table")) tests_of(x)[[1]] else x
  recipe <- attr(test, "recipe")
  if (!isTRUE(recipe$format <= recipe_format)) {
    fail("this result was saved by a release that this one cannot follow; run the test again", call = call)
  }
  reply <- if (identical(recipe, state$latest$recipe)) {
    state$latest$reply
  } else {
    suppressWarnings(compute(recipe, call), "mvlrt_warning") # they were given when the test was run
  }
  part <- attr(test, "part")
  own <- if (is.null(part)) reply else reply[[if (is.character(part)) "terms" else "steps"]][[part[1]]]
  if (length(part) > 1) {
    own <- own[[part[2]]]
  }
  if (!isTRUE(all.equal(own$items$log_statistic, test$log_statistic))) {
    fail("the data kept in this result no longer give its statistic; run the test again", call = call)
  }
  if (inherits(x, "mvlrt_table")) reply$held else own$held
}
