# The R side of a Workspace. Its value is the list of functions that _worker.py calls.
local({
  suppressPackageStartupMessages(library(Rmpfr))
  state <- new.env()

  # The workspace finds these before base R's: prompts read scripted lines, and plots draw nothing.
  console <- new.env(parent = globalenv())
  next_answer <- function() {
    if (length(state$answers) == 0L) {
      stop(structure(class = c("unanswered", "condition"), list(message = "no answer is left")))
    }
    line <- state$answers[[1L]]
    state$answers <- state$answers[-1L]
    cat(" ", line, "\n", sep = "")
    line
  }
  console$scan <- function(file = "", ..., text) {
    if (!missing(text)) return(base::scan(text = text, ...))
    if (identical(file, "")) base::scan(text = next_answer(), ...) else base::scan(file, ...)
  }
  console$readline <- function(prompt = "") {
    cat(prompt)
    next_answer()
  }
  console$dev.new <- function(...) invisible(NULL)
  console$plot <- function(x, y = NULL, ...) {
    state$curve <- do.call(cbind, grDevices::xy.coords(x, y)[c("x", "y")])
    base::plot(x, y, ...)
  }
  options(device = function(...) grDevices::pdf(NULL))
  workspace <- new.env(parent = console)

  load_workspace <- function(path) {
    arguments <- list()
    for (name in load(path, envir = workspace)) {
      object <- workspace[[name]]
      if (!is.function(object) || is.primitive(object)) next
      # Saved from the global environment, the functions would look for each other there.
      if (identical(environment(object), globalenv())) environment(object) <- workspace
      assign(name, object, envir = workspace)
      arguments[[name]] <- as.character(names(formals(object)))
    }
    versions <- c(as.character(getRversion()), as.character(utils::packageVersion("Rmpfr")))
    list(names(arguments), unname(arguments), versions)
  }

  # An mpfr crosses as an integer in hexadecimal and a power of two, so that no bit is lost.
  split_mpfr <- function(x) {
    if (!is.finite(x)) return(c(as.character(asNumeric(x)), ""))
    bits <- getPrec(x)
    parts <- frexpMpfr(x)
    whole <- .mpfr2bigz(ldexpMpfr(parts$r, bits))
    c(as.character(whole, b = 16), sprintf("%.0f", as.numeric(parts$e) - bits))
  }
  join_mpfr <- function(whole, power, bits) ldexpMpfr(mpfr(whole, bits, base = 16), power)

  # list(kind, items, dimensions, names), with plain vectors as the leaves.
  encode <- function(x) {
    if (is.null(x)) return(list("null"))
    if (inherits(x, "mpfr")) {
      items <- lapply(seq_along(x), function(i) split_mpfr(x[i]))
      return(list("mpfr", items, as.integer(dim(x))))
    }
    if (is.list(x)) {
      kind <- if (is.data.frame(x)) "frame" else "list"
      return(list(kind, unname(lapply(x, encode)), integer(), as.character(names(x))))
    }
    if (is.factor(x)) x <- as.character(x)
    if (is.complex(x)) return(list("complex", as.vector(x), as.integer(dim(x))))
    if (is.character(x)) return(list("text", enc2utf8(ifelse(is.na(x), "NA", x)), integer()))
    if (!is.numeric(x) && !is.logical(x)) stop("a result of class ", class(x)[1L], " has no Python form")
    list(if (anyNA(x)) "double" else typeof(x), as.double(x), as.integer(dim(x)))
  }

  call_workspace <- function(name, arguments, labels, answers) {
    state$answers <- answers
    state$curve <- NULL
    names(arguments) <- labels
    arguments[vapply(arguments, is.null, NA)] <- list(quote(expr = ))
    warned <- character()
    keep_warning <- function(condition) {
      warned <<- c(warned, conditionMessage(condition))
      invokeRestart("muffleWarning")
    }
    keep_message <- function(condition) {
      cat(conditionMessage(condition))
      invokeRestart("muffleMessage")
    }

    printed <- rawConnection(raw(), "w")
    settings <- options()
    sink(printed)
    on.exit({
      while (sink.number() > 0L) sink()
      close(printed)
      grDevices::graphics.off()
      options(settings)
    })
    started <- Sys.time()
    outcome <- tryCatch(
      withCallingHandlers(
        {
          value <- do.call(name, arguments, envir = workspace)
          seconds <- as.double(Sys.time() - started, units = "secs")
          list("value", encode(if (is.null(state$curve)) value else state$curve), seconds)
        },
        warning = keep_warning,
        message = keep_message
      ),
      unanswered = function(condition) list("unanswered", encode(NULL), NaN),
      error = function(condition) list("error", encode(conditionMessage(condition)), NaN)
    )
    c(outcome, list(as.integer(rawConnectionValue(printed)), unique(warned), length(state$answers)))
  }

  list(load_workspace, call_workspace, join_mpfr, function(name) workspace[[name]])
})
