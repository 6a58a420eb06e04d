#pragma once

#include <string>

namespace gpcycle {

/// How messages name an input: its path, or "standard input" for "-".
std::string input_name(const std::string& path);

/// The whole of a file, or of standard input for "-".
std::string read_bytes(const std::string& path);

/// Inflates gzip; other bytes come back as they are.
std::string decompressed(std::string bytes, const std::string& name);

struct DecodedText {
  std::string text;     ///< UTF-8, with no byte-order mark, and lines that end in \n alone
  std::string assumed;  ///< the code page, if it had to be assumed
};

/// Text that is not Unicode is read in `encoding`, a name that iconv knows, if one is given.
DecodedText decode(std::string bytes, const std::string& name, const std::string& encoding);

/// Valid UTF-8 as it is; anything else read as Windows-1252.
std::string as_utf8(std::string text);

}  // namespace gpcycle
