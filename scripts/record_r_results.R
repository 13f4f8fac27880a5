# Record what R's own multivariate tests give, with the data they were given, in
# reference_values/r-results.json. The Python tests compare our statistics with these.
# Run from the top of the repository: Rscript scripts/record_r_results.R
# It needs car, emmeans, MASS and jsonlite.

options(contrasts = c("contr.sum", "contr.poly")) # type 3 means what it should only with these

cars <- transform(mtcars, cyl = factor(cyl), am = factor(am), gear = factor(gear))
soils <- transform(carData::Soils, Half = factor(Block %in% 1:2))[-c(1, 7, 22, 35, 44), ] # unbalanced
sets <- list(
  iris = iris,
  pottery = carData::Pottery,
  cars = cars[c("mpg", "hp", "qsec", "wt", "drat", "cyl", "am", "gear")],
  soils = soils[c("pH", "N", "Dens", "Contour", "Depth", "Half")],
  obrien = carData::OBrienKaiser[c("treatment", "gender", paste0("pre.", 1:5))],
  savings = LifeCycleSavings,
  linnerud = read.csv("reference_values/linnerud.csv")
)
sources <- list(
  iris = "datasets::iris: Anderson (1935), Fisher (1936)",
  pottery = "carData::Pottery: Tubb, Parker and Nickless (1980)",
  cars = "datasets::mtcars: Motor Trend (1974), Henderson and Velleman (1981)",
  soils = "carData::Soils: Horton, Russell and Moore (1968), less five rows",
  obrien = "carData::OBrienKaiser: O'Brien and Kaiser (1985)",
  savings = "datasets::LifeCycleSavings: Sterling (1977), Belsley, Kuh and Welsch (1980)",
  linnerud = "A. C. Linnerud's fitness club data, as in the SAS manual and statsmodels"
)
tests <- c("Wilks", "Pillai", "Hotelling-Lawley", "Roy")

fit <- function(data, responses, terms = "1") {
  lm(as.formula(sprintf("cbind(%s) ~ %s", toString(responses), terms)), sets[[data]])
}

# Each gives a matrix with a row per term: df, statistic, F, its two df, and its p-value.
sequential <- function(model, test) head(summary(manova(model), test = test)$stats, -1)
marginal <- function(model, test, type) {
  table <- car::Manova(model, type = type)
  formula <- get(c(Wilks = "Wilks", Pillai = "Pillai", "Hotelling-Lawley" = "HL", Roy = "Roy")[test],
                 asNamespace("stats"))
  rows <- Map(function(h, df) {
    row <- formula(Re(eigen(solve(table$SSPE, h), only.values = TRUE)$values), df, table$error.df)
    c(df, row, pf(row[2], row[3], row[4], lower.tail = FALSE))
  }, table$SSP, table$df)
  do.call(rbind, setNames(rows, table$terms))
}

manova_case <- function(data, responses, terms, types = 1:3) {
  model <- fit(data, responses, terms)
  lapply(types, function(type) {
    tables <- lapply(setNames(nm = tests), function(test) {
      table <- if (type == 1) sequential(model, test) else marginal(model, test, type)
      lapply(setNames(nm = rownames(table)), function(term) {
        as.list(setNames(table[term, ], c("df", "statistic", "f", "df1", "df2", "pvalue")))
      })
    })
    list(data = data, responses = responses, terms = terms, type = type, tables = tables)
  })
}

mauchly_case <- function(data, variables, groups, contrasts) {
  model <- fit(data, variables, if (is.null(groups)) "1" else groups)
  test <- if (contrasts) mauchly.test(model, X = ~1) else mauchly.test(model)
  list(data = data, variables = variables, groups = groups, contrasts = contrasts,
       statistic = unname(test$statistic))
}

cancor_case <- function(data, x, y) {
  first <- as.matrix(sets[[data]][x])
  second <- as.matrix(sets[[data]][y])
  found <- cancor(first, second)
  kept <- seq_along(found$cor)
  list(data = data, x = x, y = y, correlations = found$cor,
       x_loadings = cor(first, first %*% found$xcoef[, kept]),
       y_loadings = cor(second, second %*% found$ycoef[, kept]))
}

# summary.aov's tests are sequential, as ss_type = 1 is.
aov_case <- function(data, responses, terms) {
  tables <- lapply(unname(summary.aov(fit(data, responses, terms))), function(table) {
    tested <- head(table, -1)
    data.frame(term = trimws(rownames(tested)), df1 = tested$Df, df2 = tail(table$Df, 1),
               f = tested$`F value`, pvalue = tested$`Pr(>F)`)
  })
  list(data = data, responses = responses, terms = terms, tables = tables)
}

lda_case <- function(data, variables, groups) {
  model <- MASS::lda(sets[[data]][variables], sets[[data]][[groups]])
  scores <- predict(model)$x
  within <- function(values) residuals(lm(as.matrix(values) ~ sets[[data]][[groups]]))
  list(data = data, variables = variables, groups = groups, scaling = model$scaling, svd = model$svd,
       levels = model$lev, centroids = predict(model, model$means)$x,
       structure = cor(within(sets[[data]][variables]), within(scores)))
}

# A factor's adjusted means; each pair's Hotelling test; and its Bonferroni intervals in all the responses.
emmeans_case <- function(data, responses, terms, factor) {
  frame <- sets[[data]]
  model <- lm(as.formula(sprintf("cbind(%s) ~ %s", toString(responses), terms)), frame)
  means <- suppressMessages(emmeans::emmeans(model, factor, by = "rep.meas", data = frame))
  differences <- emmeans::contrast(means, "pairwise")
  tests <- emmeans::mvcontrast(means, "pairwise", mult.name = "rep.meas", by = NULL, adjust = "holm")
  plain <- function(table) as.list(data.frame(table))
  list(data = data, responses = responses, terms = terms, factor = factor, means = plain(summary(means)),
       tests = plain(tests), intervals = plain(confint(differences, by = NULL, adjust = "bonferroni")))
}

# With one response, the test of the most outlying row is that of the largest studentized residual.
outlier_case <- function(data, response, terms) {
  test <- car::outlierTest(lm(reformulate(terms, response), sets[[data]]), n.max = 1, cutoff = Inf)
  list(data = data, response = response, terms = terms,
       row = match(names(test$p), rownames(sets[[data]])), pvalue = unname(test$bonf.p))
}

hypothesis_case <- function(data, responses, regressors, l, m, rhs) {
  model <- fit(data, responses, paste(regressors, collapse = " + "))
  test <- car::linearHypothesis(model, l, rhs = rhs, P = m)
  list(data = data, responses = responses, regressors = regressors, L = l, M = m, rhs = rhs,
       statistic = det(test$SSPE) / det(test$SSPE + test$SSPH))
}

engine <- c("mpg", "hp", "qsec")
pre <- paste0("pre.", 1:5)
results <- list(
  origin = sprintf("scripts/record_r_results.R, with %s, car %s, emmeans %s and MASS %s", R.version.string,
                   packageVersion("car"), packageVersion("emmeans"), packageVersion("MASS")),
  sources = sources,
  data = lapply(sets, as.list),
  manova = c(
    manova_case("iris", names(iris)[1:4], "Species"),
    manova_case("pottery", c("Al", "Fe", "Mg", "Ca", "Na"), "Site"),
    manova_case("obrien", pre, "treatment * gender"),
    manova_case("cars", engine, "cyl * am + wt"),
    manova_case("cars", engine, "am * wt + drat"),
    manova_case("cars", engine, "wt * drat"),
    manova_case("cars", engine, "cyl + cyl:am"),
    manova_case("cars", engine, "0 + cyl + wt"),
    manova_case("cars", engine, "cyl * gear", types = 1), # an empty cell, which car::Manova refuses
    manova_case("soils", c("pH", "N", "Dens"), "Contour * Depth * Half")
  ),
  mauchly = list(
    mauchly_case("iris", names(iris)[1:4], "Species", FALSE),
    mauchly_case("iris", names(iris)[1:4], "Species", TRUE),
    mauchly_case("obrien", pre, NULL, FALSE),
    mauchly_case("obrien", pre, NULL, TRUE),
    mauchly_case("obrien", pre, "treatment", TRUE)
  ),
  cancor = list(
    cancor_case("savings", c("pop15", "pop75"), c("sr", "dpi", "ddpi")),
    cancor_case("linnerud", c("weight", "waist", "pulse"), c("chins", "situps", "jumps"))
  ),
  aov = list(
    aov_case("iris", names(iris)[1:4], "Species"),
    aov_case("cars", engine, "cyl * am + wt")
  ),
  lda = list(
    lda_case("iris", names(iris)[1:4], "Species"),
    lda_case("pottery", c("Al", "Fe", "Mg", "Ca", "Na"), "Site")
  ),
  emmeans = list(
    emmeans_case("pottery", c("Al", "Fe", "Mg"), "Site", "Site"),
    emmeans_case("cars", engine, "cyl * am + wt", "cyl"),
    emmeans_case("soils", c("pH", "N"), "Contour + Depth + Dens", "Depth")
  ),
  outlier = list(
    outlier_case("cars", "hp", "cyl * am + wt"),
    outlier_case("soils", "pH", "Depth")
  ),
  linear_hypothesis = list(
    hypothesis_case("cars", engine, c("wt", "drat"), l = rbind(c(0, 1, 0), c(0, 1, -1)),
                    m = cbind(c(1, 0, -1), c(0, 0.1, 1)), rhs = rbind(c(-4, 3), c(-7, 5)))
  )
)
jsonlite::write_json(results, "reference_values/r-results.json", auto_unbox = TRUE, digits = NA,
                     null = "null", pretty = TRUE)
