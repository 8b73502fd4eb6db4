#include <boost/iostreams/device/back_inserter.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filter/lzma.hpp>
#include <boost/iostreams/filter/zstd.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include "affray/text_input.hpp"
#include "support/support.hpp"

namespace affray::test {
namespace {

namespace io = boost::iostreams;
using Lines = std::vector<std::string>;

Lines lines_of(const std::string& contents) {
  const TempFolder folder;
  TextReader reader(folder.write("input.txt", contents));
  Lines lines;
  while (const auto line = reader.next_line()) {
    lines.emplace_back(*line);
    BOOST_REQUIRE(reader.place().line == lines.size());
  }
  return lines;
}

template <class Compressor>
std::string compressed(const std::string& text) {
  std::string bytes;
  io::filtering_ostream stream;
  stream.push(Compressor());
  stream.push(io::back_inserter(bytes));
  stream << text;
  stream.reset();
  return bytes;
}

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit & 0xff);
    bytes += static_cast<char>(big_endian ? unit & 0xff : unit >> 8);
  }
  return bytes;
}

BOOST_AUTO_TEST_CASE(every_line_ending_gives_the_same_lines) {
  for (const char* text : {"a\n\nb c\n", "a\r\n\r\nb c\r\n", "a\r\rb c\r", "a\n\nb c", "\xef\xbb\xbf\x61\r\n\nb c"}) {
    BOOST_TEST(lines_of(text) == (Lines{"a", "", "b c"}));
  }
  BOOST_TEST(lines_of("").empty());
}

BOOST_AUTO_TEST_CASE(lines_and_their_endings_may_straddle_blocks) {
  for (const std::size_t length : {65534, 65535, 65536, 200000}) {
    const std::string line(length, 'x');
    BOOST_TEST((lines_of(line + "\r\n\r\nend") == Lines{line, "", "end"}));
    BOOST_TEST((lines_of(line + "\r\n") == Lines{line}));
  }
}

BOOST_AUTO_TEST_CASE(utf16_becomes_utf8) {
  for (const bool big_endian : {false, true}) {
    BOOST_TEST(lines_of(utf16(u"\ufeff10 Å\r\n\U0001F31F", big_endian)) == (Lines{"10 Å", "\U0001F31F"}));
    BOOST_TEST(lines_of(utf16(u"no mark", big_endian)) == Lines{"no mark"});
  }
  AFFRAY_CHECK_REFUSED(lines_of(utf16(u"\ufeffab", false) + "c"), "input.txt", "UTF-16");
}

BOOST_AUTO_TEST_CASE(archives_are_read_whole_or_refused) {
  Lines lines;
  std::string text;
  for (std::size_t i = 0; i < 20000; ++i) {
    lines.push_back(std::to_string(i * i));
    text += lines.back() + '\n';
  }
  for (std::string archive : {compressed<io::gzip_compressor>(text), compressed<io::lzma_compressor>(text),
                              compressed<io::zstd_compressor>(text)}) {
    BOOST_TEST((lines_of(archive) == lines));
    BOOST_TEST(lines_of(archive + archive).size() == 2 * lines.size());
    for (const std::size_t length : {std::size_t{7}, archive.size() / 2, archive.size() - 10, archive.size() - 1}) {
      AFFRAY_CHECK_REFUSED(lines_of(archive.substr(0, length)), "input.txt", "truncated or corrupt");
    }
  }
  // Boost writes zstd without a checksum.
  for (std::string archive : {compressed<io::gzip_compressor>(text), compressed<io::lzma_compressor>(text)}) {
    archive[archive.size() / 2] ^= 1;
    AFFRAY_CHECK_REFUSED(lines_of(archive), "input.txt");
  }
}

BOOST_AUTO_TEST_CASE(what_is_not_text_is_refused) {
  const TempFolder folder;
  AFFRAY_CHECK_REFUSED(TextReader(folder / "absent"), "absent", "cannot be read");
  AFFRAY_CHECK_REFUSED(TextReader(folder.path()), "folder");
  AFFRAY_CHECK_REFUSED(lines_of(std::string(100, '\0')), "not text");
  AFFRAY_CHECK_REFUSED(lines_of("a\n" + std::string(17 << 20, 'x')), "input.txt:2", "16 MiB");
  AFFRAY_CHECK_REFUSED(lines_of("a\n" + std::string(200000, '\n')), "input.txt:100002", "blank lines");
}

BOOST_AUTO_TEST_CASE(numbers_are_parsed_strictly) {
  const std::vector<std::pair<const char*, double>> numbers{
      {" 1.5\t", 1.5}, {"+2", 2},        {"-.5e1", -5},         {"0.", 0},    {"1.0D+05", 1e5},
      {"2d-2", 0.02},  {"1E-009", 1e-9}, {"1.5-100", 1.5e-100}, {"1e-400", 0}};
  for (const auto& [text, value] : numbers) {
    BOOST_TEST((parse_number(text) == value), text);
  }
  for (const char* text : {"", " ", "nan", "inf", "1e400", "1,5", "1 2", "1-2", "+-1", "0x10", "2d", "1e", "5 km"}) {
    BOOST_TEST(!parse_number(text), text);
  }
  BOOST_TEST(split_fields("\t a  bc\td ") == (std::vector<std::string_view>{"a", "bc", "d"}));
}

BOOST_AUTO_TEST_CASE(species_have_names_and_masses) {
  for (int z = 1; z <= 118; ++z) {
    BOOST_TEST((parse_species(species_name({z, 0})) == Species{z, 0}));
  }
  BOOST_TEST((parse_species("NI56") == Species{28, 56}));
  BOOST_TEST(species_name({60, 144}) == "Nd144");
  for (const char* text : {"", "Xx", "Ni0", "Ni5", "Ni56m", "Ni99999999999"}) {
    BOOST_TEST(!parse_species(text), text);
  }
  BOOST_TEST(atomic_mass({26, 0}) / cgs::atomic_mass_unit == 55.845, boost::test_tools::tolerance(1e-6));
  BOOST_TEST(atomic_mass({28, 56}) / cgs::atomic_mass_unit == 55.942, boost::test_tools::tolerance(2e-3));
}

}  // namespace
}  // namespace affray::test
