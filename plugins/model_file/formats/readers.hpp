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
std::vector<SpeciesColumn> read_tardis_abundances(const std::filesystem::path& path, std::size_t shells,
                                                  const ReadOptions& options);

bool is_sedona_text(Head head);
CellModel read_sedona_text(ModelText& text);
/// When the mass fractions of a Sedona model hold: at the explosion or at its time. It logs which.
double sedona_composition_time(CellModel& model, const Place& file);

bool is_supernu(Head head);
CellModel read_supernu(ModelText& text);

/// Nothing if no line names a velocity and a density.
std::optional<CellModel> read_if_table(ModelText& text);
CellModel read_table(ModelText& text);

/// Names the format, if it is a known one that has no reader.
void refuse_if_foreign(Head head, const Place& file);

}  // namespace affray::model_file
