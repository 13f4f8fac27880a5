# Where the answers to prompts come from.

# One line, NULL at the end of the input, or FALSE after an interrupt.
ask <- function(prompt) {
  tryCatch(if (interactive()) readline(prompt) else ask_in_batch(prompt), interrupt = function(e) FALSE)
}

ask_in_batch <- function(prompt) {
  cat(prompt)
  utils::flush.console()
  if (is.null(state$from_console)) {
    state$from_console <- answers_follow(script_lines(commandArgs(), state$script))
  }
  line <- if (state$from_console) readLines(stdin(), 1) else session()$read_standard_input()
  if (!(state$from_console && isTRUE(getOption("echo")))) {
    cat("\n")
  }
  if (length(line)) line
}

own_arguments <- function(arguments) {
  arguments[cumsum(arguments == "--args") == 0]
}

# R's front end writes spaces and line ends in its arguments like this.
unescape <- function(text) {
  gsub("~n~", "\n", gsub("~+~", " ", text, fixed = TRUE), fixed = TRUE)
}

# The file that Rscript or R -f is running. setwd() may have come first, but it leaves $PWD alone.
script_path <- function(arguments) {
  arguments <- own_arguments(arguments)
  named <- sub("^--file=", "", grep("^--file=", arguments, value = TRUE))
  path <- unescape(c(named, arguments[which(arguments == "-f") + 1]))
  if (length(path) && !startsWith(path[1], "/dev/")) {
    found <- Filter(file.exists, c(file.path(Sys.getenv("PWD", "."), path[1]), path[1]))
    if (length(found)) normalizePath(found[[1]])
  }
}

# The script's text, or NULL where it comes from standard input or cannot be read.
script_lines <- function(arguments, path) {
  arguments <- own_arguments(arguments)
  if ("-e" %in% arguments) {
    unescape(arguments[which(arguments == "-e") + 1])
  } else if (!is.null(path) && isTRUE(file.size(path) > 0)) {
    readLines(path, warn = FALSE)
  }
}

# In batch, R's console is the script itself, so the workspace takes the lines after a call as its answers.
# A line cannot be put back once read, and standard input may be a pipe that never ends, so the choice is
# made beforehand: a script holds answers if it has bare numbers for statements, or is no R at all (2 3 4).
answers_follow <- function(lines) {
  if (is.null(lines)) {
    return(TRUE)
  }
  is_answer <- function(statement) {
    (is.numeric(statement) || is.call(statement)) &&
      all(all.names(statement) %in% c("c", ":", "-", "(", "seq", "rep"))
  }
  tryCatch(any(vapply(parse(text = lines, keep.source = FALSE), is_answer, NA)), error = function(e) TRUE)
}
