# A result's pictures in base graphics. Python computes their numbers, in mvlrt_bridge/_rside/pictures.py.

plot.mvlrt_test <- function(x, alpha = 0.05, kind = "density", variables = NULL, standardize = FALSE, ...) {
  if (is.character(alpha) && missing(kind)) {
    return(plot.mvlrt_test(x, kind = alpha, variables = variables, standardize = standardize, ...))
  }
  draw(x, x$method, list(kind = kind, variables = variables, alpha = alpha, standardize = standardize), ...)
}

plot.mvlrt_table <- function(x, term = length(x), ...) {
  if (term %in% setdiff(plot_kinds, names(x))) {
    return(plot.mvlrt_test(x[[length(x)]], kind = term, ...))
  }
  plot.mvlrt_test(x[[term]], ...)
}

plot.mvlrt_repeated <- function(x, term = NULL, alpha = 0.05, kind = "profiles", variables = NULL, ...) {
  if (isTRUE(term %in% setdiff(plot_kinds, names(x)))) {
    kind <- term
    term <- NULL
  }
  if (is.null(term) && kind == "profiles") {
    return(draw(x, "Means over the occasions", list(kind = kind, variables = variables, alpha = alpha), ...))
  }
  plot.mvlrt_test(x[[if (is.null(term)) length(x) else term]], alpha, kind, variables, ...)
}

draw <- function(.result, .title, .view, ...) {
  call <- sys.call(-1)
  picture <- ask_python("pictures.picture", .result, .view, call)
  options <- list(...)
  # Opens the plot, with the user's options over those given.
  canvas <- function(...) {
    defaults <- utils::modifyList(list(x = NA, type = "n", main = .title), list(...))
    do.call(graphics::plot.default, utils::modifyList(defaults, options), quote = TRUE)
  }
  invisible(drawers[[picture$kind]](picture, canvas))
}

# The range of `values`, with room above for a legend.
with_headroom <- function(values) {
  range(values, finite = TRUE) + c(0, 0.2) * diff(range(values, finite = TRUE))
}

translucent <- function(colour, opacity) {
  grDevices::adjustcolor(colour, opacity)
}

group_styles <- function(picture, count) {
  list(col = rep_len(picture$colours, count), pch = rep_len(c(16, 15, 18, 17, 6, 3), count))
}

group_legend <- function(picture, labels) {
  if (length(labels) > 1 && length(labels) <= picture$label_limit) {
    style <- group_styles(picture, length(labels))
    graphics::legend("top", legend = labels, col = style$col, pch = style$pch, ncol = min(length(labels), 4),
                     bty = "n", cex = 0.9)
  }
}

# Not every device has Greek letters outside of plotmath.
as_symbol <- function(text) {
  if (!grepl("\u039b", text)) {
    return(text)
  }
  if (grepl("log", text)) expression(-log ~ Lambda) else expression(Lambda)
}

draw_density <- function(picture, canvas) {
  x <- picture$x
  y <- picture$y
  canvas(
    x = x, y = y, type = "l", ylab = "Null density",
    xlab = as_symbol(picture$symbol), xlim = picture$limits,
    # A density may be infinite at an end; the space above it is the legend's.
    ylim = c(0, 1.3 * stats::quantile(y, 0.98, names = FALSE))
  )
  tail <- if (picture$lower_tail) x <= picture$critical else x >= picture$critical
  shade <- translucent(picture$colours[1], 0.3)
  graphics::polygon(c(x[tail], rev(range(x[tail]))), c(y[tail], 0, 0), col = shade, border = NA)
  colours <- c("grey40", picture$colours[2])
  graphics::abline(v = c(picture$critical, picture$observed), lty = 2:1, col = colours)
  labels <- c(
    sprintf("%g%% critical value %.6g", 100 * picture$alpha, picture$critical),
    sprintf("observed %.6g%s", picture$observed, if (picture$in_reach) "" else ", off the scale")
  )
  graphics::legend("top", labels, lty = 2:1, col = colours, bg = "white", box.lty = 0, inset = 0.01)
  data.frame(x = x, y = y)
}

draw_profiles <- function(picture, canvas) {
  means <- picture$means
  lower <- means - picture$margins
  upper <- means + picture$margins
  canvas(
    xlim = c(0.5, ncol(means) + 0.5), ylim = with_headroom(c(means, lower, upper)), xaxt = "n",
    xlab = picture$xlabel, ylab = picture$ylabel
  )
  graphics::axis(1, seq_len(ncol(means)), colnames(means))
  # Groups stand a little apart, so that their bars do not hide each other.
  x <- col(means) + (row(means) - (nrow(means) + 1) / 2) * min(0.06, 0.4 / nrow(means))
  style <- group_styles(picture, nrow(means))
  graphics::segments(x, lower, x, upper, col = style$col)
  graphics::matlines(t(x), t(means), type = "o", lty = 1, col = style$col, pch = style$pch)
  group_legend(picture, rownames(means))
  data.frame(
    group = rownames(means)[row(means)], variable = colnames(means)[col(means)], mean = c(means),
    lower = c(lower), upper = c(upper)
  )
}

# Opens the plane that holds `points`, whose columns name the axes.
plane <- function(canvas, points, ...) {
  canvas(
    xlim = range(points[, 1]), ylim = with_headroom(points[, 2]), xlab = colnames(points)[1],
    ylab = colnames(points)[2], ...
  )
}

draw_covariances <- function(picture, canvas) {
  means <- picture$means
  caption <- sprintf("%g%% covariance ellipses", 100 * picture$coverage)
  plane(canvas, do.call(rbind, c(list(means), unname(picture$outlines))), sub = caption)
  style <- group_styles(picture, nrow(means))
  colours <- style$col[match(names(picture$outlines), rownames(means))]
  Map(graphics::polygon, picture$outlines, border = colours, col = translucent(colours, 0.1))
  graphics::points(means, col = style$col, pch = style$pch)
  group_legend(picture, rownames(means))
  picture[c("means", "outlines")]
}

draw_hypothesis <- function(picture, canvas) {
  means <- picture$means
  outlines <- picture$outlines
  colours <- picture$colours[1:2]
  plane(canvas, rbind(means, outlines$hypothesis, outlines$error))
  graphics::polygon(outlines$error, border = colours[2], lty = 2, col = translucent(colours[2], 0.12))
  graphics::lines(outlines$hypothesis, col = colours[1])
  graphics::points(rbind(picture$center, means), pch = c(3, rep(16, nrow(means))))
  if (nrow(means) %in% seq_len(picture$label_limit)) {
    sides <- ifelse(means[, 2] >= picture$center[2], 3, 1)
    graphics::text(means, rownames(means), pos = sides, cex = 0.8, xpd = NA)
  }
  labels <- c(sprintf("Hypothesis, scaled to the %g%% level", 100 * picture$alpha), "Error")
  graphics::legend("topleft", labels, col = colours, lty = 1:2, bty = "n", cex = 0.9)
  picture[c("means", "outlines")]
}

draw_discriminants <- function(picture, canvas) {
  centroids <- picture$centroids
  style <- group_styles(picture, nrow(centroids))
  group <- picture$group
  scores <- picture$scores
  if (ncol(centroids) == 1) {
    # Multiples of the golden ratio spread evenly, so the strips need no random jitter.
    scores <- cbind(scores, group + 0.4 * ((seq_along(group) * 0.618034) %% 1 - 0.5))
    centroids <- cbind(centroids, seq_len(nrow(centroids)))
    canvas(
      xlim = range(scores[, 1], centroids[, 1] - 1, centroids[, 1] + 1), ylim = c(nrow(centroids) + 0.5, 0.5),
      yaxt = "n", xlab = colnames(centroids)[1], ylab = ""
    )
    graphics::axis(2, centroids[, 2], rownames(centroids))
    graphics::segments(centroids[, 1] - 1, centroids[, 2], centroids[, 1] + 1, col = style$col)
  } else {
    all <- do.call(rbind, c(list(centroids, scores), picture$outlines))
    plane(canvas, all, asp = 1)
    Map(graphics::lines, picture$outlines, col = style$col)
    draw_arrows(picture$structure, apply(abs(all), 2, max))
    group_legend(picture, rownames(centroids))
  }
  graphics::points(scores, col = translucent(style$col[group], 0.55), pch = style$pch[group], cex = 0.7)
  graphics::points(centroids, col = style$col, pch = style$pch, cex = 1.8)
  picture[c("scores", "centroids", "structure")]
}

# Each variable's correlations with the two functions, to one scale that stays within `reach`.
draw_arrows <- function(structure, reach) {
  tips <- 0.7 * structure / max(t(abs(structure)) / reach, 1e-9)
  suppressWarnings(graphics::arrows(0, 0, tips[, 1], tips[, 2], 0.07, col = "grey40")) # of no length
  sides <- ifelse(tips[, 2] >= 0, 3, 1)
  graphics::text(tips, rownames(tips), pos = sides, col = "grey40", cex = 0.8, xpd = NA)
}

draw_qq <- function(picture, canvas) {
  points <- data.frame(picture[c("expected", "observed", "lower", "upper")])
  x <- points$expected
  canvas(
    xlim = range(x), ylim = range(points), xlab = "Expected for normal errors",
    ylab = "Squared Mahalanobis distance of the residual"
  )
  graphics::polygon(c(x, rev(x)), c(points$lower, rev(points$upper)), col = "grey90", border = NA)
  graphics::lines(x, x, col = "grey40")
  graphics::points(x, points$observed, pch = 16, cex = 0.8, col = picture$colours[1])
  graphics::legend("topleft", picture$band, fill = "grey90", border = NA, bty = "n", cex = 0.9)
  points
}

drawers <- list(
  density = draw_density, profiles = draw_profiles, covariances = draw_covariances,
  hypothesis = draw_hypothesis, discriminants = draw_discriminants, qq = draw_qq
)
