# Finds Highway and Eigen, and writes src/Makevars and the sources in src/generated. The source
# archive has both in src/third_party, and a clone of the repository has neither.

r_config <- function(name) {
  said <- system2(file.path(R.home("bin"), "R"), c("CMD", "config", name), stdout = TRUE)
  paste(said, collapse = " ")
}

compiler <- paste(vapply(c("CXX20", "CXX20STD", "CPPFLAGS", "LDFLAGS"), r_config, ""),
                  collapse = " ")

builds <- function(code, flags) {
  source <- tempfile(fileext = ".cpp")
  writeLines(code, source)
  command <- paste(compiler, shQuote(source), "-o", shQuote(tempfile()), flags)
  system(command, ignore.stdout = TRUE, ignore.stderr = TRUE) == 0
}

pkg_config <- function(package, what) {
  if (!nzchar(Sys.which("pkg-config"))) return("")
  flags <- suppressWarnings(system2("pkg-config", c(what, package), stdout = TRUE, stderr = FALSE))
  paste(flags, collapse = " ")
}

prefixes <- c(Sys.getenv("CONDA_PREFIX"), "/usr", "/usr/local", "/opt/homebrew")
prefixes <- prefixes[dir.exists(prefixes)]

find_highway <- function() {
  if (dir.exists("src/third_party/highway")) {
    file.copy("tools/highway_runtime.cpp.in", "src/generated/simd_highway.cpp", overwrite = TRUE)
    return(list(headers = "-Ithird_party/highway", units = "simd_highway"))
  }
  code <- c("#include <hwy/highway.h>", "static_assert(HWY_MAJOR >= 1);",
            "int main() { return hwy::SupportedTargets() == 0; }")
  headers <- c(pkg_config("libhwy", "--cflags"), "",
               paste0("-I", shQuote(file.path(prefixes, "include"))))
  libraries <- c(pkg_config("libhwy", "--libs"), "-lhwy",
                 paste0("-L", shQuote(file.path(prefixes, "lib")), " -lhwy"))
  for (i in seq_along(headers)) {
    if (builds(code, paste(headers[i], libraries[i]))) {
      return(list(headers = headers[i], libraries = libraries[i]))
    }
  }
  message("Highway was not found, so the slower, portable arithmetic is built. The source archive ",
          "has Highway. So do libhwy-dev on Debian and Ubuntu, and highway in Homebrew.")
  list(headers = "-DGPCYCLE_WITHOUT_HIGHWAY")
}

find_eigen <- function() {
  if (utils::packageVersion("RcppEigen") >= "0.3.4") return("")
  code <- c("#include <Eigen/src/Core/util/Macros.h>",
            "static_assert(EIGEN_VERSION_AT_LEAST(3, 4, 0));", "int main() {}")
  for (flags in c(pkg_config("eigen3", "--cflags"),
                  paste0("-I", shQuote(file.path(prefixes, "include", "eigen3"))))) {
    if (nzchar(flags) && builds(code, flags)) return(flags)
  }
  if (dir.exists("src/third_party/eigen")) {
    # With -I, GCC would print thousands of harmless warnings about Eigen's vector types.
    # RcppEigen's older copy is named too, since R's own -I for it would otherwise come first.
    older <- shQuote(system.file("include", package = "RcppEigen"))
    return(paste("-isystem third_party/eigen -isystem", older))
  }
  stop("Eigen 3.4 was not found. Update RcppEigen to 0.3.4 or later, or install libeigen3-dev.",
       call. = FALSE)
}

# A folder is compiled as one unit, which is several times as fast as file by file. Highway
# includes simd/routines.cpp again for every instruction set, so that folder's files stand alone.
# GCC's time grows with the square of the number of Eigen's types in a unit, so the model has three.
write_units <- function() {
  sources <- sort(list.files("src/core", "[.]cpp$", recursive = TRUE), method = "radix")
  units <- ifelse(startsWith(sources, "simd/"), sub("/(.*)[.]cpp", "_\\1", sources),
                  sub("/.*", "", sources))
  in_model <- which(units == "model")
  units[in_model] <- paste0("model_", cut(in_model, 3, labels = FALSE))
  for (unit in unique(units)) {
    writeLines(sprintf('#include "%s"', sources[units == unit]),
               sprintf("src/generated/%s.cpp", unit))
  }
  # The linker keeps the first copy of a template that it meets, so the best optimised goes first.
  paste0("generated/", union(units[in_model], names(sort(table(units), decreasing = TRUE))))
}

write_page_sources <- function() {
  read <- function(path) readChar(path, file.size(path), useBytes = TRUE)
  header <- read("src/core/report/page_sources.hpp.in")
  fields <- gregexpr("@[a-z]+_[a-z]+@", header)
  files <- chartr("_", ".", gsub("@", "", regmatches(header, fields)[[1]]))
  regmatches(header, fields) <- list(vapply(file.path("src/core/report/page", files), read, ""))
  writeLines(header, "src/generated/page_sources.hpp", useBytes = TRUE)
}

if (!builds(c("#include <span>", "int main() {}"), "")) {
  stop("A C++20 compiler is needed, and R has none: see `R CMD config CXX20`.", call. = FALSE)
}
if (!dir.exists("src/core/base")) {
  stop("src/core should hold links to gpcycle's sources, but git has made plain files of them, as ",
       "it does on Windows. Install the source archive instead.", call. = FALSE)
}
dir.create("src/generated", showWarnings = FALSE)
highway <- find_highway()
eigen <- find_eigen()
accepted <- function(flags) {
  paste(Filter(function(flag) builds("int main() {}", paste("-Werror", flag)), flags),
        collapse = " ")
}
# On Windows GCC does not align the stack for AVX, and the package would crash without this.
unaligned <- "-Wa,-muse-unaligned-vector-move"
on_windows <- .Platform$OS.type == "windows" && R.version$arch == "x86_64"
if (on_windows && !nzchar(accepted(unaligned))) {
  stop("This Rtools is too old: its assembler refuses ", unaligned, ". Update R and Rtools.",
       call. = FALSE)
}
# These come after R's own flags, so that they hold. Without -ffp-contract=off the numbers would
# depend on what the compiler inlines.
common <- accepted(c(
  "-ffp-contract=off", "-fno-math-errno", "-fvisibility=hidden",
  if (on_windows) c("-Wa,-mbig-obj", unaligned),
  # CRAN's policy leaves this choice to the user.
  if ("--without-debug-info" %in% commandArgs(TRUE)) "-g0"
))

write_page_sources()
units <- c(write_units(), sprintf("generated/%s", highway$units), "glue", "nlopt_routines")
# Nearly all of an analysis's time goes to the model and the vectorised routines. The rest is
# optimised less, and builds far sooner.
tuning <- ifelse(grepl("/simd_", units), paste(accepted("-O3"), highway$headers),
                 ifelse(grepl("/(model_.|kernel|reference)$", units), "", accepted("-O1")))
writeLines(c(
  "CXX_STD = CXX20",
  paste("PKG_CPPFLAGS = -Icore -Icompat -Igenerated", eigen,
        "-DFMT_HEADER_ONLY -DFMT_CONSTEVAL= -DEIGEN_PERMANENTLY_DISABLE_STUPID_WARNINGS",
        sprintf("-DGPCYCLE_VERSION='\"%s\"'", read.dcf("DESCRIPTION", "Version"))),
  paste("PKG_LIBS =", highway$libraries, "-pthread"),
  paste(c("OBJECTS =", paste0(units, ".o")), collapse = " "),
  "all: $(SHLIB)",
  sprintf("%1$s.o: %1$s.cpp\n\t$(CXX) $(ALL_CPPFLAGS) $(ALL_CXXFLAGS) %2$s -c %1$s.cpp -o $@",
          units, paste(common, tuning))
), "src/Makevars")
