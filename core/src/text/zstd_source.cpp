#include "text/zstd_source.hpp"

#include <zstd.h>

#include <fstream>
#include <vector>

namespace affray {
namespace {

class ZstdBuffer : public std::streambuf {
 public:
  explicit ZstdBuffer(const std::string& file) : file_(file, std::ios::binary) {
    if (!context_) {
      throw std::bad_alloc();
    }
  }

 protected:
  int_type underflow() override {
    ZSTD_outBuffer output{unpacked_.data(), unpacked_.size(), 0};
    while (output.pos == 0) {
      if (input_.pos == input_.size) {
        input_ = {packed_.data(), static_cast<std::size_t>(file_.read(packed_.data(), std::ssize(packed_)).gcount()),
                  0};
      }
      if (input_.size == 0 && still_wanted_ == 0) {
        return traits_type::eof();
      }
      still_wanted_ = ZSTD_decompressStream(context_.get(), &output, &input_);
      if (ZSTD_isError(still_wanted_) != 0 || (input_.size == 0 && output.pos == 0 && still_wanted_ > 0)) {
        throw std::ios_base::failure("zstd");
      }
    }
    setg(unpacked_.data(), unpacked_.data(), unpacked_.data() + output.pos);
    return traits_type::to_int_type(unpacked_.front());
  }

 private:
  std::ifstream file_;
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
  std::vector<char> packed_ = std::vector<char>(ZSTD_DStreamInSize());
  std::vector<char> unpacked_ = std::vector<char>(ZSTD_DStreamOutSize());
  ZSTD_inBuffer input_{};
  std::size_t still_wanted_ = 0;  ///< 0 between frames
};

}  // namespace

std::unique_ptr<std::streambuf> open_zstd(const std::string& file) { return std::make_unique<ZstdBuffer>(file); }

}  // namespace affray
