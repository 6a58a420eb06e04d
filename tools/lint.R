# Runs lintr on all the R code.

files <- system2("git", c("ls-files", "'*.R'", "'*.Rmd'"), stdout = TRUE)

# lintr finds a package's own names in its installed copy, and this spares compiling one.
own <- attach(NULL, name = "gpcycle's sources")
for (file in list.files("src/bindings/r/R", full.names = TRUE)) sys.source(file, own)
glue <- readLines("src/bindings/r/src/glue.cpp")
routines <- unlist(regmatches(glue, gregexpr("(?<=routine<)\\w+", glue, perl = TRUE)))
for (name in paste0("C_", routines)) assign(name, NULL, own)

linters <- lintr::linters_with_defaults(lintr::line_length_linter(100))
found <- unlist(lapply(files, lintr::lint, linters = linters), recursive = FALSE)
for (lint in found) print(lint)
quit(status = as.integer(length(found) > 0))
