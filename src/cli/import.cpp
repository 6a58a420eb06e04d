#include "base/errors.hpp"
#include "cli/common.hpp"
#include "io/formats/store.hpp"
#include "io/system/bytes.hpp"

namespace gpcycle {
namespace {

struct ImportOptions {
  std::string input, output;
  TableOptions table;
};

int import_table(const ImportOptions& options) {
  const auto dataset = open_dataset(options.input, options.table);
  const std::size_t missing = write_store(options.output, *dataset);
  fmt::print("Read {}: {}.\n", input_name(options.input), describe(dataset->catalogue, missing));
  tell("note", dataset->catalogue.notes);
  tell("note", conditions_note(dataset->catalogue));
  return exit_status::done;
}

}  // namespace

void define_import(Command& command) {
  const auto options = std::make_shared<ImportOptions>();
  command.argument("table", options->input, "Table to read; - for standard input");
  command.output("STORE.h5", options->output, "Store to write");
  add_table_options(command, options->table);
  options->table.samples.conditions = Conditions::kept;
  command.action = [options](Master& /*master*/) { return import_table(*options); };
}

}  // namespace gpcycle
