# Record what car and emmeans give for repeated measures, in reference_values/r-repeated.json.
# Run from the top of the repository: Rscript scripts/record_repeated_measures.R

options(contrasts = c("contr.sum", "contr.poly"))

obrien <- transform(carData::OBrienKaiser, age = c(31, 45, 27, 52, 38, 41, 29, 60, 33, 48, 36, 55, 24, 43, 39, 58))
phases <- c("pre", "post", "fup")
idata <- data.frame(phase = factor(rep(phases, each = 5), phases), hour = factor(rep(1:5, 3)))
scores <- as.matrix(obrien[paste(idata$phase, idata$hour, sep = ".")])

multivariate <- function(found) {
  lapply(stats::setNames(nm = found$terms), function(term) {
    roots <- Re(eigen(solve(found$SSPE[[term]], found$SSP[[term]]), only.values = TRUE)$values)
    list(df = found$df[[term]], wilks = prod(1 / (1 + roots)), pillai = sum(roots / (1 + roots)),
         hotelling_lawley = sum(roots), roy = max(roots))
  })
}

by_term <- function(table) {
  table <- unclass(table)
  lapply(stats::setNames(nm = rownames(table)), function(term) as.list(table[term, ]))
}

one_response <- function(between, type) {
  fit <- stats::lm(stats::as.formula(paste("scores ~", between)), obrien)
  found <- car::Anova(fit, idata = idata, idesign = ~ phase * hour, type = type)
  tests <- suppressWarnings(summary(found, multivariate = FALSE))
  list(between = between, type = type, multivariate = multivariate(found),
       univariate = by_term(tests$univariate.tests), sphericity = by_term(tests$sphericity.tests),
       corrections = by_term(tests$pval.adjustments))
}

# Hours 1 and 2 stand for two responses, each measured in the three phases.
two_responses <- function(type) {
  both <- scores[, paste(phases, rep(1:2, each = 3), sep = ".")]
  imatrix <- list(mean = diag(2) %x% matrix(1, 3), phase = diag(2) %x% stats::contr.poly(3))
  imatrix <- lapply(imatrix, function(m) `dimnames<-`(m, list(colnames(both), seq_len(ncol(m)))))
  found <- car::Anova(stats::lm(both ~ treatment * gender, obrien), imatrix = imatrix, type = type)
  list(type = type, multivariate = multivariate(found))
}

fit <- stats::lm(scores ~ treatment * gender + age, obrien)
grid <- emmeans::ref_grid(fit, mult.levs = list(hour = 1:5, phase = phases))
means <- function(factors) suppressMessages(emmeans::emmeans(grid, factors))
first_ten <- stats::lm(scores[, 1:10] ~ treatment, obrien)

results <- list(
  source = "carData::OBrienKaiser: O'Brien and Kaiser (1985). The ages are made up.",
  versions = vapply(c("base", "car", "emmeans"), function(name) format(utils::packageVersion(name)), ""),
  data = as.list(obrien),
  one_response = list(
    one_response("treatment * gender", 2), one_response("treatment * gender", 3),
    one_response("treatment + age", 2), one_response("treatment * age", 3), one_response("1", 3)
  ),
  two_responses = lapply(2:3, two_responses),
  means = as.data.frame(means(c("phase", "treatment"))),
  phase_pairs = as.data.frame(summary(graphics::pairs(means("phase"), adjust = "bonferroni"), infer = TRUE)),
  treatment_pairs = as.data.frame(graphics::pairs(means("treatment"), adjust = "holm")),
  mauchly_first_ten = stats::mauchly.test(first_ten, X = ~1)$p.value
)
jsonlite::write_json(results, "reference_values/r-repeated.json", auto_unbox = TRUE, digits = NA, pretty = TRUE)
