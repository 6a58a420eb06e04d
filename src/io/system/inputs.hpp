#pragma once

#include <filesystem>

// The files that this process has read as input. Every writer asks here before it replaces or
// removes a file, so no subcommand can forget to. Files are known by their identity on the disk,
// whatever name or link leads to them.
namespace gpcycle {

void remember_input(const std::filesystem::path& path);
/// For an open file, such as one on standard input.
void remember_input(int descriptor);

bool is_input(const std::filesystem::path& path);

/// Refuses to write to a file that is an input.
void protect_inputs(const std::filesystem::path& output);

}  // namespace gpcycle
