#include "io/system/bytes.hpp"

#include <fcntl.h>
#include <iconv.h>
#include <poll.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <memory>
#include <optional>
#include <system_error>
#include <vector>

#include "base/cancellation.hpp"
#include "base/errors.hpp"
#include "io/system/files.hpp"

namespace gpcycle {
namespace {

using namespace std::string_view_literals;
constexpr std::size_t piece_bytes = std::size_t{1} << 18U;

void check_text_size(std::size_t bytes, const std::string& name) {
  if (bytes <= limits::text_bytes) return;
  refuse(
      "{}: past the limit of {} bytes of text, once decompressed. Split it, or write an HDF5 "
      "store (see docs/input.md)",
      name, limits::text_bytes);
}

[[noreturn]] void refuse_unreadable(const std::string& name) {
  refuse("{}: cannot be read ({}). Check the path and its permissions", name,
         std::generic_category().message(errno));
}

// Hands each piece of the inflated data to `take`. A file may hold several gzip members.
template <typename Take>
void inflate_pieces(std::string_view bytes, const std::string& name, Take take) {
  z_stream stream{};
  if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  std::vector<char> piece(piece_bytes);
  while (true) {
    stop_if_cancelled();
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = piece_bytes;
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      refuse("{}: the gzip data is truncated or damaged at byte {}. Copy or download it again",
             name, bytes.size() - stream.avail_in);
    }
    take(std::string_view(piece.data(), piece_bytes - stream.avail_out));
    if (status != Z_STREAM_END) continue;
    const std::size_t end = bytes.size() - stream.avail_in;
    if (bytes.find_first_not_of('\0', end) == std::string_view::npos) return;
    inflateReset(&stream);
  }
}

// Nothing if the bytes are not valid in that encoding.
std::optional<std::string> convert(std::string& bytes, const std::string& encoding) {
  iconv_t handle = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(handle) == -1) {
    refuse("--encoding {} is not known; `iconv --list` shows the names", shown(encoding));
  }
  const std::unique_ptr<void, decltype(&iconv_close)> closer(handle, iconv_close);
  std::string text;
  std::vector<char> piece(std::min(piece_bytes, 4 * bytes.size() + 16));
  char* in = bytes.data();
  for (std::size_t left = bytes.size(); left > 0;) {
    char* out = piece.data();
    std::size_t room = piece.size();
    const bool failed = iconv(handle, &in, &left, &out, &room) == static_cast<std::size_t>(-1);
    if (failed && errno != E2BIG) return std::nullopt;
    text.append(piece.data(), out);
  }
  // Code pages with combining marks hold the last letter back until they are told of the end.
  char* out = piece.data();
  std::size_t room = piece.size();
  iconv(handle, nullptr, nullptr, &out, &room);
  return text.append(piece.data(), out);
}

bool is_utf8(std::string& bytes) {
  unsigned char bits = 0;
  for (const char c : bytes) bits |= static_cast<unsigned char>(c);
  return bits < 0x80 || convert(bytes, "UTF-8");
}

// From a byte-order mark, or from the zeros that UTF-16 puts beside each ASCII character.
std::string wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  const std::size_t sample = std::min<std::size_t>(bytes.size(), 400);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < sample; ++i) zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
  if (zeros[1] > sample / 4 && zeros[0] <= sample / 40) return "UTF-16LE";
  return zeros[0] > sample / 4 && zeros[1] <= sample / 40 ? "UTF-16BE" : "";
}

void refuse_other_formats(std::string_view bytes, const std::string& name) {
  if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
    refuse("{}: an old (.xls) or encrypted Excel file. Save it as a plain .xlsx or as CSV", name);
  }
  if (bytes.starts_with("\x89HDF")) {
    refuse("{}: HDF5 is read only as a time course, from a file of its own, not gzipped", name);
  }
  if (bytes.starts_with("BZh9") ||
      bytes.starts_with("\xFD"
                        "7zXZ") ||
      bytes.starts_with("\x28\xB5\x2F\xFD")) {
    refuse("{}: compressed with something other than gzip. Decompress it first", name);
  }
}

void refuse_binary(std::string_view text, const std::string& name) {
  const std::size_t zero = text.find('\0');
  if (zero != std::string_view::npos)
    refuse("{}: binary data at byte {}, not text. Give a CSV, TSV, xlsx or HDF5 file", name, zero);
}

void unify_line_ends(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

}  // namespace

std::string input_name(const std::string& path) { return path == "-" ? "standard input" : path; }

std::string read_bytes(const std::string& path) {
  const std::string name = input_name(path);
  std::error_code ignored;
  if (path != "-" && std::filesystem::is_directory(path, ignored)) {
    refuse("{}: this is a directory. Name a file inside it", name);
  }
  // Opening or reading a pipe could wait for ever, deaf to a request to stop.
  const int descriptor =
      path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  if (descriptor < 0) refuse_unreadable(name);
  const std::unique_ptr<const int, void (*)(const int*)> closer(&descriptor,
                                                                [](const int* d) { close(*d); });
  remember_input(descriptor);
  std::string bytes;
  if (path != "-" && std::filesystem::is_regular_file(path, ignored)) {
    const std::size_t size = std::filesystem::file_size(path);
    check_text_size(size, name);
    bytes.reserve(size);
  }
  std::vector<char> piece(piece_bytes);
  while (true) {
    stop_if_cancelled();
    pollfd waiting{descriptor, POLLIN, 0};
    if (poll(&waiting, 1, 50) <= 0) continue;
    const ssize_t count = read(descriptor, piece.data(), piece.size());
    if (count == 0) return bytes;
    if (count > 0) bytes.append(piece.data(), count);
    if (count < 0 && errno != EINTR && errno != EAGAIN) refuse_unreadable(name);
    check_text_size(bytes.size(), name);
  }
}

std::string decompressed(std::string bytes, const std::string& name) {
  if (!bytes.starts_with("\x1F\x8B")) return bytes;
  // Measured first, so that a file past the limit is refused without being held.
  std::size_t size = 0;
  inflate_pieces(bytes, name,
                 [&](std::string_view piece) { check_text_size(size += piece.size(), name); });
  std::string text;
  text.reserve(size);
  inflate_pieces(bytes, name, [&](std::string_view piece) { text += piece; });
  return text;
}

// A word at a time, because files are often pasted together from both kinds.
std::string as_utf8(std::string text) {
  if (is_utf8(text)) return text;
  std::string mended;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find_first_of("\n\t,; ", start), text.size() - 1) + 1;
    std::string word = text.substr(start, end - start);
    start = end;
    if (is_utf8(word)) {
      mended += word;
    } else {
      const auto windows = convert(word, "WINDOWS-1252");
      mended += windows ? *windows : convert(word, "ISO-8859-1").value();
    }
  }
  return mended;
}

DecodedText decode(std::string bytes, const std::string& name, const std::string& encoding) {
  refuse_other_formats(bytes, name);
  const std::string wide = wide_encoding(bytes);
  if (wide.empty()) refuse_binary(bytes, name);
  const bool unicode = wide.empty() && is_utf8(bytes);
  const std::string known = wide.empty() && !unicode ? encoding : wide;
  DecodedText decoded;
  if (!known.empty()) {
    auto text = convert(bytes, known);
    if (!text) refuse("{}: not valid {}. It may be truncated; or give --encoding", name, known);
    decoded.text = std::move(*text);
  } else if (unicode) {
    decoded.text = std::move(bytes);
  } else {
    decoded = {as_utf8(std::move(bytes)), "Windows-1252"};
  }
  std::string& text = decoded.text;
  check_text_size(text.size(), name);
  while (text.starts_with("\uFEFF")) text.erase(0, 3);
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
  refuse_binary(text, name);
  unify_line_ends(text);
  return decoded;
}

}  // namespace gpcycle
