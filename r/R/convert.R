# Values to and from Python. In mvlrt_bridge/_rside, values.py and serialize.py are the other halves.

encode <- function(x) {
  if (is_word(x)) {
    if (is.character(x)) enc2utf8(x) else x
  } else if (is.null(x)) {
    list(kind = "null")
  } else if (inherits(x, "python.builtin.object")) {
    list(kind = "handle", target = x)
  } else if (inherits(x, "mvlrt_wire")) {
    unclass(x)
  } else if (inherits(x, "mpfr")) {
    encode_mpfr(x)
  } else if (length(dim(x)) > 1) {
    encode_frame(as_frame(x))
  } else if (is.list(x)) {
    list(kind = "list", items = lapply(unname(x), encode))
  } else {
    encode_vector(as_meant(x))
  }
}

# Mark a value as encoded already.
as_wire <- function(x) {
  `class<-`(x, "mvlrt_wire")
}

# Most options are one string or one logical value, which reticulate converts faithfully.
is_word <- function(x) {
  (is.character(x) || is.logical(x)) && is.null(attributes(x)) && length(x) == 1 && !is.na(x)
}

# encode() drops names. These two keep them, for Python to match.
encode_mapping <- function(x) {
  if (is.null(names(x)) || anyDuplicated(names(x)) || !all(nzchar(names(x)))) {
    fail(paste("each entry needs a name of its own, but the names are", toString(sQuote(names(x), FALSE))))
  }
  wire <- list(kind = "mapping", names = as.list(enc2utf8(names(x))), items = lapply(unname(x), encode))
  as_wire(wire)
}

encode_labelled <- function(x) {
  if (length(dim(x)) == 2) {
    x <- as.matrix(as_meant(x))
  }
  if (!is.matrix(x) || !(is.numeric(x) || is.complex(x))) {
    return(if (is.null(names(x))) x else encode_mapping(x))
  }
  labels <- lapply(list(rows = rownames(x), columns = colnames(x)), function(each) {
    as.list(enc2utf8(as.character(each)))
  })
  wire <- list(kind = "matrix", values = encode_column(as.vector(x)), dim = as.list(dim(x)))
  as_wire(c(wire, labels))
}

encode_vector <- function(x) {
  if (is.factor(x)) {
    encode_column(x)
  } else if (inherits(x, c("bigz", "bigq"))) {
    encode_vector(as.character(x))
  } else if (is.numeric(x)) {
    list(kind = "typed", items = with_gaps(as_typed(as.double(x)), is.na(x)))
  } else if (is.character(x) || is.logical(x) || is.complex(x)) {
    list(kind = "plain", items = with_gaps(if (is.character(x)) enc2utf8(x) else x, is.na(x)))
  } else {
    fail(paste("cannot use an argument of class", class(x)[1]), "mvlrt_type_error")
  }
}

# reticulate would turn NA into TRUE, "NA" or a large negative number.
with_gaps <- function(x, gaps) {
  items <- as.list(as.vector(x))
  items[gaps] <- list(NULL)
  items
}

# The decimal that was typed. R's parser may miss the nearest double, and Python would then see 17 digits.
as_typed <- function(x) {
  x[is.na(x)] <- 0
  short <- sprintf("%.15g", x)
  ifelse(as.double(short) == x, short, sprintf("%.17g", x))
}

encode_mpfr <- function(x) {
  if (length(dim(x)) > 1 || !all(is.finite(x))) {
    fail("an mpfr argument must be a vector of finite numbers; data and matrices are taken as doubles")
  }
  bits <- max(Rmpfr::getPrec(x))
  parts <- Rmpfr::frexpMpfr(x)
  wholes <- Rmpfr::.mpfr2bigz(Rmpfr::ldexpMpfr(parts$r, bits))
  list(kind = "mpfr", wholes = as.list(as.character(wholes, b = 16)), powers = as.list(parts$e - 1 * bits))
}

encode_frame <- function(x, kind = "frame") {
  rows <- if (.row_names_info(x) > 0) enc2utf8(as.character(attr(x, "row.names")))
  list(
    kind = kind, columns = lapply(unname(unclass(x)), encode_column), names = as.list(enc2utf8(names(x))),
    rows = as.list(rows), nrow = .row_names_info(x, 2L), origin = attr(x, "mvlrt_origin")
  )
}

encode_column <- function(x) {
  if (inherits(x, "mpfr")) {
    invalid_data(x)
  } else if (is.complex(x)) {
    list(kind = "complex", bytes = as_bytes(as.complex(x)))
  } else if (is.numeric(x) || is.logical(x) && all(is.na(x))) {
    as_bytes(as.double(unclass(x)))
  } else {
    encode_labels(x)
  }
}

# R's NA is a signalling NaN, at which NumPy would warn.
as_bytes <- function(x) {
  writeBin(if (anyNA(x)) replace(x, is.na(x), NaN) else x, raw())
}

# Text stays text, so that a typo among numbers is found. Dates and the like are labels, as factors are.
encode_labels <- function(x) {
  is_factor <- !is.character(x) && !is.logical(x)
  if (is_factor && !is.factor(x)) {
    x <- factor(as.character(x))
  }
  found <- if (is_factor) levels(x) else as.vector(unique(x))
  found <- found[!is.na(found)]
  list(
    kind = "labels", codes = writeBin(match(x, found, nomatch = 0L) - 1L, raw()),
    levels = as.list(if (is.logical(x)) found else enc2utf8(found)),
    factor = is_factor, ordered = is.ordered(x), logical = is.logical(x)
  )
}

# A result from Python. Its first part is R's own serialization. That refers to the items of the second,
# each with the name of the function that makes its value.
decode <- function(parts) {
  restore <- function(key) {
    part <- parts[[2]][[as.integer(key[2])]]
    get(key[1], mode = "function")(if (is.raw(part)) unserialize(part) else part)
  }
  unserialize(parts[[1]], restore)
}

as_mpfr <- function(wire) {
  hex <- wire$hex
  if (requireNamespace("Rmpfr", quietly = TRUE)) {
    values <- Rmpfr::mpfr(hex, wire$bits, base = 16)
    lost <- values == 0
    remedy <- "Rmpfr's exponents; see Rmpfr::.mpfr_erange_set()"
  } else {
    values <- wire$doubles
    lost <- abs(values) < .Machine$double.xmin
    remedy <- "doubles; install the package Rmpfr to get it whole"
  }
  lost <- lost & !startsWith(hex, "0p")
  if (any(lost)) {
    caution(paste("the value", wire$text[lost][1], "underflows", remedy), "mvlrt_underflow_warning")
  }
  values
}
