#pragma once

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>
#include <sstream>
#include <string>

// Turns values into the pieces of a SavedState, or into messages. A plugin that includes it links Boost::serialization.
namespace affray {

template <class... Values>
std::string pack(const Values&... values) {
  std::stringbuf buffer(std::ios::out);
  {
    boost::archive::binary_oarchive archive(buffer, boost::archive::no_header | boost::archive::no_codecvt);
    (archive << ... << values);
  }
  return std::move(buffer).str();
}

template <class... Values>
void unpack(std::string bytes, Values&&... values) {
  std::stringbuf buffer(std::move(bytes), std::ios::in);
  boost::archive::binary_iarchive archive(buffer, boost::archive::no_header | boost::archive::no_codecvt);
  (archive >> ... >> values);
}

}  // namespace affray
