#pragma once

#include <memory>
#include <span>
#include <string>

struct evp_md_ctx_st;

namespace gpcycle {

class Sha256 {
 public:
  Sha256();
  void add(std::span<const char> bytes);
  /// Ends the sum.
  std::string hex();

 private:
  std::shared_ptr<evp_md_ctx_st> context_;
};

std::string sha256_of_file(const std::string& path);

}  // namespace gpcycle
