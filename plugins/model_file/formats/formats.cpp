#include "formats/formats.hpp"

#include <fmt/core.h>

#include <new>

#include "formats/readers.hpp"

namespace affray::model_file {
namespace {

struct TextFormat {
  std::string_view name;
  bool (*recognises)(Head);
  CellModel (*read)(ModelText&);
  bool has_abundance_file = false;
};

// The more distinctive ones come first. A table is what none of them recognises.
constexpr std::array<TextFormat, 7> text_formats{{
    {"tardis_csvy", is_csvy, read_csvy},
    {"sedona", is_sedona_text, read_sedona_text},
    {"standart", is_standart, read_standart},
    {"supernu", is_supernu, read_supernu},
    {"artis", is_artis, read_artis, true},
    {"tardis_ascii", is_tardis_ascii, read_tardis_ascii, true},
    {"table", nullptr, read_table},
}};

std::vector<std::string> head_of(const std::filesystem::path& path) {
  constexpr std::size_t most_lines = 500;
  constexpr std::size_t most_characters = 4096;
  std::vector<std::string> head;
  ModelText text(path);
  while (head.size() < most_lines && text.next_line()) {
    head.push_back(lower_case(trimmed(text.line()).substr(0, most_characters)));
  }
  if (head.empty()) {
    throw InputError({path.string()}, "is empty");
  }
  return head;
}

bool allows(const Settings& settings, std::string_view format) {
  return !settings.has("format") || settings.text("format") == format;
}

void refuse_abundance_file(const Settings& settings, std::string_view format) {
  if (settings.has("abundances")) {
    throw InputError(settings.place("abundances"), fmt::format("a {} model holds its own composition", format));
  }
}

ReadOptions options_of(const Settings& settings) {
  return {settings.has("abundances") ? settings.path("abundances") : "",
          settings.has("normalise") ? std::optional(settings.flag("normalise")) : std::nullopt};
}

CellModel read_hdf5(const Settings& settings) {
  const Hdf5File file(settings.path("path"), options_of(settings).normalise);
  if (allows(settings, "native") && (is_native(file) || settings.has("format"))) {
    refuse_abundance_file(settings, "native");
    return read_native(file);
  }
  if (allows(settings, "sedona") && (is_sedona_hdf5(file) || settings.has("format"))) {
    refuse_abundance_file(settings, "sedona");
    return read_sedona_hdf5(file);
  }
  if (file.root_attribute("affray_result")) {
    throw InputError(file.place(), "is the result of a run, not a model");
  }
  throw InputError(file.place(),
                   settings.has("format")
                       ? fmt::format("is an HDF5 file, but the {} format is text", settings.text("format"))
                       : "is neither a native model (with the attribute affray_model) nor a Sedona model "
                         "(with the datasets rho and time)");
}

CellModel read_as(const TextFormat& format, const Settings& settings, std::size_t title_lines) {
  if (!format.has_abundance_file) {
    refuse_abundance_file(settings, format.name);
  }
  ModelText text(settings.path("path"), options_of(settings));
  for (std::size_t i = 0; i < title_lines; ++i) {
    text.next_line();
  }
  return format.read(text);
}

CellModel read_unrecognised(Head head, const Settings& settings) {
  const Place file{settings.path("path").string()};
  ModelText text(file.file, options_of(settings));
  try {
    if (std::optional<CellModel> model = read_if_table(text)) {
      refuse_abundance_file(settings, "table");
      return std::move(*model);
    }
  } catch (const InputError&) {
    // A table may keep the title of the file that it was made from, so this comes second.
    refuse_if_foreign(head, file);
    throw;
  }
  refuse_if_foreign(head, file);
  throw InputError(file,
                   "does not begin like an ARTIS, TARDIS, Sedona, SuperNu or StaNdaRT model, or like a table with "
                   "velocity and density columns; if it is one of them, set 'format' to learn what is missing");
}

CellModel read_text(const Settings& settings) {
  constexpr std::size_t most_title_lines = 3;
  const std::vector<std::string> head = head_of(settings.path("path"));
  for (std::size_t title = 0; title <= most_title_lines && title < head.size(); ++title) {
    for (const TextFormat& format : text_formats) {
      if (allows(settings, format.name) && format.recognises != nullptr &&
          format.recognises(Head(head).subspan(title))) {
        return read_as(format, settings, title);
      }
    }
    if (parse_number(split_fields(head[title]).front())) {
      break;
    }
  }
  if (!settings.has("format")) {
    return read_unrecognised(head, settings);
  }
  // The reader of a format that the user named can say best what is wrong.
  for (const TextFormat& format : text_formats) {
    if (allows(settings, format.name)) {
      return read_as(format, settings, 0);
    }
  }
  throw InputError({settings.path("path").string()}, "is not an HDF5 file, as a native model must be");
}

}  // namespace

std::vector<std::string> format_names() {
  std::vector<std::string> names{"native"};
  for (const TextFormat& format : text_formats) {
    names.emplace_back(format.name);
  }
  return names;
}

CellModel read_model(const Settings& settings) {
  try {
    CellModel model = Hdf5File::is_hdf5(settings.path("path")) ? read_hdf5(settings) : read_text(settings);
    if (settings.has("composition_time")) {
      model.composition_time = settings.number("composition_time");
    } else if (model.format == "sedona") {
      model.composition_time = sedona_composition_time(model, {settings.path("path").string()});
    }
    return model;
  } catch (const std::bad_alloc&) {
    throw InputError({settings.path("path").string()}, "the model does not fit into memory");
  }
}

}  // namespace affray::model_file
