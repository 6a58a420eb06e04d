#pragma once

#include "io/formats/hdf5.hpp"
#include "io/tables/table.hpp"

namespace gpcycle {

/// Whether the file is an AnnData's, as .h5ad files are.
bool is_anndata(const hdf5::Group& root);

/// Takes the samples from `obs`, the genes from `var`, and the values from `X` or a layer.
std::unique_ptr<Table> read_anndata(const hdf5::Group& root, const TableOptions& options);

}  // namespace gpcycle
