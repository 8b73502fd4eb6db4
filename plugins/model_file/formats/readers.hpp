#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "cell_model.hpp"
#include "formats/fraction_fields.hpp"
#include "formats/hdf5_file.hpp"
#include "formats/model_text.hpp"

// One reader for each format, and a test of whether a file looks like it.
namespace affray::model_file {

/// The first lines of a text file that are not blank, trimmed and in lower case.
using Head = std::span<const std::string>;

bool is_native(const Hdf5File& file);
CellModel read_native(const Hdf5File& file);

bool is_sedona_hdf5(const Hdf5File& file);
CellModel read_sedona_hdf5(const Hdf5File& file);

bool is_artis(Head head);
CellModel read_artis(ModelText& text);

bool is_standart(Head head);
CellModel read_standart(ModelText& text);

bool is_csvy(Head head);
CellModel read_csvy(ModelText& text);

bool is_tardis_ascii(Head head);
CellModel read_tardis_ascii(ModelText& text);

bool is_sedona_text(Head head);
CellModel read_sedona_text(ModelText& text);

bool is_supernu(Head head);
CellModel read_supernu(ModelText& text);

bool is_table(Head head);
CellModel read_table(ModelText& text);

}  // namespace affray::model_file
