# manova() masks stats::manova(). Its table of exact tests carries the fit that stats makes of the same
# call, and hands over to it whatever scripts ask of a fit.

manova <- function(formula, data = NULL, ss_type = 2, missing = "drop", ...) {
  call <- match.call()
  caller <- parent.frame()
  own <- intersect(c("ss_type", "missing"), names(call))
  is_fit <- inherits(formula, c("lm", "mvlrt_manova"))
  model <- if (is_fit) as_fit(formula) else stats::as.formula(formula, caller)
  data <- model_data(data, call)
  rewind <- mark_seed()
  # A function of stats on this call's formula and data, and on its arguments named in `keep`.
  in_stats <- function(fun, keep, ...) {
    rewind()
    given <- c(if (!is.null(data)) list(data = quote(.data)), as.list(call)[intersect(keep, names(call))])
    eval(as.call(c(fun, formula = list(model), given, ...)), list(.data = data), caller)
  }
  fit <- function() {
    made <- in_stats(quote(stats::manova), setdiff(names(call)[-1], c("formula", "data", own)))
    if (inherits(made, "aovlist")) attr(made, "call") <- call else made$call <- call
    made
  }
  foreign <- if (is_fit) "a fitted model" else beyond_exact(model, data, names(call)[-1])
  if (length(foreign)) {
    if (length(own)) {
      fail(paste("the exact tests do not take", foreign[1]), call = call)
    }
    message("The exact tests do not take ", foreign[1], ", so this is the fit of stats::manova().")
    return(fit())
  }
  model_frame <- function() in_stats(quote(stats::model.frame), "subset", na.action = quote(stats::na.pass))
  frame <- model_frame()
  if (is_sum(model[[2]]) && NCOL(frame[[1]]) == 1) {
    model[[2]] <- as.call(c(quote(cbind), summands(model[[2]])))
    frame <- model_frame()
  }
  table <- withCallingHandlers(exact_table(frame, ss_type, missing, call), mvlrt_error = function(error) {
    if (!length(own)) {
      error$message <- paste0(error$message, "\n(This is mvlrt's manova(); R's own is stats::manova().)")
      stop(error)
    }
  })
  has_fit <- all(missing != "monotone", NCOL(frame[[1]]) > 1, !is.complex(frame[[1]]))
  structure(table, fit = if (has_fit) fit(), call = call, class = c("mvlrt_manova", "manova", "maov"))
}

model_data <- function(data, call) {
  if (is_path(data)) {
    return(python("analyses.table", list(data = path.expand(data)), call))
  }
  if (is.matrix(data)) as_frame(data) else data
}

# The parts of a call that only stats::manova() understands.
beyond_exact <- function(model, data, arguments) {
  if (length(model) != 3) {
    fail("the formula needs responses, as in cbind(y1, y2) ~ a")
  }
  terms <- stats::terms(model, specials = "Error", data = if (is.data.frame(data)) data)
  known <- c("formula", "data", "ss_type", "missing", "subset", "contrasts")
  c(
    if (!is.null(attr(terms, "specials")$Error)) "Error() strata",
    if (!is.null(attr(terms, "offset"))) "an offset",
    sprintf("the argument '%s'", setdiff(arguments, known))
  )
}

# A formula may draw random numbers, and it is evaluated more than once: each time must get the same ones.
# This gives the function that puts the generator back to where it is now.
mark_seed <- function() {
  if (!exists(".Random.seed", globalenv(), inherits = FALSE)) {
    set.seed(NULL)
  }
  seed <- globalenv()$.Random.seed
  function() assign(".Random.seed", seed, globalenv())
}

is_sum <- function(code) {
  is.call(code) && identical(code[[1]], quote(`+`)) && length(code) == 3
}

summands <- function(code) {
  if (is_sum(code)) c(summands(code[[2]]), code[[3]]) else list(code)
}

response_columns <- function(values, code) {
  values <- as.matrix(values)
  labels <- if (ncol(values) == 1) deparse1(code) else paste0("Y", seq_len(ncol(values)))
  if (is.call(code) && identical(code[[1]], quote(cbind)) && length(code) == ncol(values) + 1) {
    labels <- vapply(as.list(code)[-1], deparse1, "")
  }
  given <- colnames(values)
  labels[nzchar(given)] <- given[nzchar(given)]
  stats::setNames(columns_of(values, "Y"), labels)
}

# As in model.matrix(), text and logical values are factors, and dates are numbers.
predictor_columns <- function(values, label) {
  if (NCOL(values) > 1) {
    return(stats::setNames(columns_of(values, ""), sprintf("%s[, %d]", label, seq_len(ncol(values)))))
  }
  is_factor <- is.factor(values) || is.character(values) || is.logical(values)
  stats::setNames(list(if (is_factor) factor(values) else as.vector(unclass(values))), label)
}

exact_table <- function(frame, ss_type, missing, call) {
  terms <- attr(frame, "terms")
  code <- as.list(attr(terms, "variables"))[-1]
  factors <- attr(terms, "factors")
  parts <- c(list(response_columns(frame[[1]], code[[1]])), Map(predictor_columns, frame, names(frame))[-1])
  variables <- Map(function(part, label, code) {
    list(label, length(part), is.call(code) && !is.factor(part[[1]]))
  }, parts, names(frame), code)
  columns <- list2DF(unlist(unname(parts), recursive = FALSE))
  if (!identical(rownames(frame), as.character(seq_len(nrow(frame))))) {
    rownames(columns) <- rownames(frame)
  }
  reply <- python("formula.manova", list(
    frame = columns, variables = variables, intercept = attr(terms, "intercept") == 1,
    terms = lapply(attr(terms, "term.labels"), function(term) which(factors[, term] > 0)),
    formula = deparse1(stats::formula(terms)), ss_type = ss_type, missing = missing
  ), call)
  name <- if (is.null(call$data)) names(frame)[1] else spelling(call$data)
  structure(lapply(reply$terms, as_htest, name), report = reply$report)
}

fit_of <- function(table) {
  if (is.null(attr(table, "fit"))) {
    fail("stats::manova() has no fit for complex data, one response or dropout: print the table instead")
  }
  attr(table, "fit")
}

as_fit <- function(x) {
  if (inherits(x, "mvlrt_manova")) fit_of(x) else x
}

print.mvlrt_manova <- function(x, ...) {
  print_report("MANOVA", x[[1]]$data.name, attr(x, "report"))
  invisible(x)
}

as.data.frame.mvlrt_manova <- function(x, ...) {
  rows <- do.call(rbind, lapply(unname(unclass(x)), as.data.frame))
  data.frame(term = names(x), rows[-1])
}

plot.mvlrt_manova <- function(x, term = length(x), ...) {
  plot.mvlrt_test(x[[term]], ...)
}

summary.mvlrt_manova <- function(object, ...) {
  if (is.null(attr(object, "fit"))) {
    return(object)
  }
  if ("ss_type" %in% names(attr(object, "call"))) {
    message("summary() gives the sequential, approximate tests of stats; print the table for the exact ones.")
  }
  summary(fit_of(object), ...)
}

# Code written for a fit reads these with $ even where the fit lacks them, so no term may answer for them.
fit_parts <- c("weights", "offset", "na.action")

`$.mvlrt_manova` <- function(x, name) {
  fit <- attr(x, "fit")
  if (name %in% setdiff(names(x), c(names(fit), fit_parts))) .subset2(x, name) else fit[[name, exact = FALSE]]
}

`[[.mvlrt_manova` <- function(x, i, ...) {
  if (!is.character(i) || i %in% names(x)) {
    return(.subset2(x, i))
  }
  if (i %in% c(names(attr(x, "fit")), fit_parts)) {
    return(attr(x, "fit")[[i]])
  }
  parts <- function(label) sort(strsplit(gsub("`", "", label, fixed = TRUE), ":", fixed = TRUE)[[1]])
  found <- Filter(function(label) identical(parts(label), parts(i)), names(x))
  if (length(found) != 1) {
    fail(paste0("there is no term '", i, "'; the terms are ", toString(names(x))))
  }
  .subset2(x, found)
}

# The generics that have a method for the fit, by package.
fit_generics <- list(
  base = c("kappa", "labels", "qr"),
  stats = c(
    "add1", "alias", "anova", "case.names", "coef", "confint", "cooks.distance", "deviance", "df.residual",
    "drop1", "dummy.coef", "effects", "estVar", "extractAIC", "family", "fitted", "formula", "hatvalues",
    "influence", "logLik", "mauchly.test", "model.frame", "model.matrix", "model.tables", "nobs", "predict",
    "proj", "residuals", "rstandard", "rstudent", "simulate", "SSD", "terms", "variable.names", "vcov",
    "weights"
  ),
  car = c("Anova", "Manova", "linearHypothesis"),
  generics = c("tidy", "glance")
)

forward_to_fit <- function() {
  for (package in names(fit_generics)) {
    register <- local({
      home <- package
      function(...) {
        for (generic in intersect(fit_generics[[home]], getNamespaceExports(home))) {
          registerS3method(generic, "mvlrt_manova", forwarder(home, generic), asNamespace(home))
        }
      }
    })
    setHook(packageEvent(package, "onLoad"), register)
    if (isNamespaceLoaded(package)) register()
  }
}

# Every table among the arguments is replaced, since anova() compares several.
forwarder <- function(package, generic) {
  force(package)
  force(generic)
  function(...) {
    arguments <- lapply(list(...), as_fit)
    do.call(getExportedValue(package, generic), arguments, quote = TRUE, envir = parent.frame())
  }
}
