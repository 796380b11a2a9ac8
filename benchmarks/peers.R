# Seconds for one R package to give the TFR with a jackknife error, the data already in memory.
# Arguments: package, Stata file, runs. Prints the least time, the TFR and its error.
arguments <- commandArgs(trailingOnly = TRUE)
women <- as.data.frame(haven::zap_labels(haven::read_dta(arguments[2])))
suppressMessages(library(arguments[1], character.only = TRUE))

tfr <- switch(arguments[1],
  demogsurv = function() calc_tfr(women, strata = NULL, varmethod = "jk1")[c("tfr", "se_tfr")],
  DHS.rates = function() {
    capture.output(found <- fert(women, Indicator = "tfr", JK = "Yes"))
    found[, c("TFR", "SE")]
  }
)
seconds <- Inf
for (run in seq_len(as.integer(arguments[3]))) {
  seconds <- min(seconds, system.time(found <- tfr())[["elapsed"]])
}
cat(seconds, format(unlist(found), digits = 10), "\n")
