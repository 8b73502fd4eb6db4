affray_add_plugin(model_file
  SOURCES cell_model.cpp composition.cpp evolution.cpp homology.cpp mesh.cpp model_file.cpp
          formats/artis.cpp formats/artis_abundances.cpp formats/foreign.cpp formats/formats.cpp
          formats/fraction_fields.cpp formats/hdf5_file.cpp formats/model_text.cpp formats/native.cpp
          formats/sedona_decay.cpp formats/sedona_hdf5.cpp formats/sedona_text.cpp formats/shell_columns.cpp
          formats/shell_rows.cpp formats/standart.cpp formats/supernu.cpp formats/table.cpp
          formats/tardis_abundances.cpp formats/tardis_ascii.cpp formats/tardis_csvy.cpp formats/units.cpp
  LIBRARIES fmt::fmt hdf5::hdf5 hdf5::hdf5_cpp yaml-cpp::yaml-cpp)
target_include_directories(model_file PRIVATE .)
