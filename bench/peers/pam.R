# One run of FasterPAM, from points to medoids and labels.
library(cluster)
given <- commandArgs(trailingOnly = TRUE)
path <- file.path(given[1], "points")
size <- as.integer(given[2])
points <- matrix(readBin(path, "double", file.size(path) / size, size), ncol = as.integer(given[3]), byrow = TRUE)

set.seed(1)
time <- system.time(fit <- pam(points, as.integer(given[5]), variant = "faster", keep.diss = FALSE, keep.data = FALSE))

status <- "/proc/self/status"
peak <- if (file.exists(status)) sprintf(', "peakBytes": %.0f', 1024 * as.numeric(gsub("\\D", "", grep("VmHWM", readLines(status), value = TRUE)))) else ""
writeBin(as.integer(fit$id.med - 1), file.path(given[4], "sites"))
writeBin(as.integer(fit$clustering - 1), file.path(given[4], "labels"))
cat(sprintf('{"seconds": %f%s}\n', time[["elapsed"]], peak))
