// nrpolar for C++17: owning handles over nrpolar.h, which has the conventions and the statuses.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
//     nrpolar::Code code;
//     nrpolar::Decoder decoder;
//     nrpolar::Options options;
//     if (code.create(NRPOLAR_CHANNEL_DCI, 39, 432) != NRPOLAR_OK) ...
//     if (decoder.create(8) != NRPOLAR_OK) ...
//     options.rnti = 0x4601;
//     if (decoder.decode(code, options, llrs, payload) == NRPOLAR_OK) ...
//
// Nothing throws: a call returns the C function's status. A buffer is anything with std::data and
// std::size, such as an array, a vector or a span. A handle is empty until create succeeds and after
// it is moved from; using it then gives NRPOLAR_ERROR_NULL_POINTER. get() leads to the C functions.

#ifndef NRPOLAR_HPP
#define NRPOLAR_HPP

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>

#include "nrpolar.h"

namespace nrpolar {

// Not part of the interface.
namespace detail {

struct Free {
  // A cache's code is only lent, and the cache may be gone by now.
  bool is_lent = false;
  void operator()(nrpolar_code *code) const noexcept { nrpolar_code_free(is_lent ? nullptr : code); }
  void operator()(nrpolar_cache *cache) const noexcept { nrpolar_cache_free(cache); }
  void operator()(nrpolar_decoder *decoder) const noexcept { nrpolar_decoder_free(decoder); }
};

template <class Handle, class... Parameters, class... Arguments>
nrpolar_status create(std::unique_ptr<Handle, Free> &owner, nrpolar_status (*make)(Parameters...),
                      Arguments... arguments) noexcept {
  Handle *handle = nullptr;
  const nrpolar_status status = make(arguments..., &handle);
  owner = {handle, Free{}};
  return status;
}

constexpr auto decode_for(const std::int8_t *) noexcept { return nrpolar_decode_i8; }
constexpr auto decode_for(const std::int16_t *) noexcept { return nrpolar_decode_i16; }
constexpr auto decode_for(const float *) noexcept { return nrpolar_decode_f32; }
constexpr auto decode_for(const std::int8_t *const *) noexcept { return nrpolar_decode_batch_i8; }
constexpr auto decode_for(const std::int16_t *const *) noexcept { return nrpolar_decode_batch_i16; }
constexpr auto decode_for(const float *const *) noexcept { return nrpolar_decode_batch_f32; }
constexpr auto decode_list_for(const std::int8_t *) noexcept { return nrpolar_decode_list_i8; }
constexpr auto decode_list_for(const std::int16_t *) noexcept { return nrpolar_decode_list_i16; }
constexpr auto decode_list_for(const float *) noexcept { return nrpolar_decode_list_f32; }
constexpr auto combine_for(const std::int8_t *const *) noexcept { return nrpolar_bch_combine_i8; }
constexpr auto combine_for(const std::int16_t *const *) noexcept { return nrpolar_bch_combine_i16; }
constexpr auto combine_for(const float *const *) noexcept { return nrpolar_bch_combine_f32; }
constexpr auto descramble_for(std::int8_t *) noexcept { return nrpolar_descramble_i8; }
constexpr auto descramble_for(std::int16_t *) noexcept { return nrpolar_descramble_i16; }
constexpr auto descramble_for(float *) noexcept { return nrpolar_descramble_f32; }
constexpr auto search_for(const std::int8_t *const *) noexcept { return nrpolar_pdcch_search_i8; }
constexpr auto search_for(const std::int16_t *const *) noexcept { return nrpolar_pdcch_search_i16; }
constexpr auto search_for(const float *const *) noexcept { return nrpolar_pdcch_search_f32; }

}  // namespace detail

// nrpolar_descramble_i8, _i16 or _f32, by the type of the LLRs.
template <class Llrs>
[[nodiscard]] nrpolar_status descramble(std::uint32_t c_init, std::uint32_t offset, Llrs &&llrs) noexcept {
  return detail::descramble_for(std::data(llrs))(c_init, offset, std::data(llrs), std::size(llrs));
}

// nrpolar_scramble. A buffer that is too short for bit_count gives NRPOLAR_ERROR_CODED_BUFFER.
template <class Bits>
[[nodiscard]] nrpolar_status scramble(std::uint32_t c_init, std::uint32_t offset, std::uint32_t flags, Bits &&bits,
                                      std::size_t bit_count) noexcept {
  const std::size_t bytes = flags & NRPOLAR_FLAG_UNPACKED ? bit_count : bit_count / 8 + (bit_count % 8 != 0);
  if (bytes > std::size(bits)) return NRPOLAR_ERROR_CODED_BUFFER;
  return nrpolar_scramble(c_init, offset, flags, std::data(bits), bit_count);
}

// nrpolar_options, starting from the defaults. NRPOLAR_FLAG_CRC_ONLY and the other flags go into `flags`.
struct Options : nrpolar_options {
  Options() noexcept { nrpolar_options_default(this); }
};

// Owns a nrpolar_code, or refers to one in a Cache. Threads may share a const one.
class Code {
 public:
  // nrpolar_code_new. It frees the code held before, even if it fails.
  [[nodiscard]] nrpolar_status create(std::uint32_t channel, std::uint32_t payload_bits,
                                      std::uint32_t coded_bits) noexcept {
    return detail::create(handle_, nrpolar_code_new, channel, payload_bits, coded_bits);
  }

  // nrpolar_code_new_mother, likewise.
  [[nodiscard]] nrpolar_status create_mother(std::uint32_t length, std::uint32_t payload_bits,
                                             std::uint32_t crc_bits) noexcept {
    return detail::create(handle_, nrpolar_code_new_mother, length, payload_bits, crc_bits);
  }

  // nrpolar_code_new_custom, likewise. is_information has a byte for each position.
  template <class Bytes>
  [[nodiscard]] nrpolar_status create_custom(const Bytes &is_information, std::uint32_t crc_bits) noexcept {
    const std::size_t size = std::size(is_information);
    const auto length = static_cast<std::uint32_t>(size < UINT32_MAX ? size : UINT32_MAX);
    return detail::create(handle_, nrpolar_code_new_custom, length, std::data(is_information), crc_bits);
  }

  // nrpolar_code_get_info. All zeros for an empty handle.
  nrpolar_code_info info() const noexcept {
    nrpolar_code_info description{};
    nrpolar_code_get_info(get(), &description);
    return description;
  }

  // nrpolar_encode.
  template <class Payload, class Coded>
  [[nodiscard]] nrpolar_status encode(std::uint16_t rnti, std::uint32_t flags, const Payload &payload,
                                      Coded &&coded) const noexcept {
    return nrpolar_encode(get(), rnti, flags, std::data(payload), std::size(payload), std::data(coded),
                          std::size(coded));
  }

  const nrpolar_code *get() const noexcept { return handle_.get(); }
  explicit operator bool() const noexcept { return handle_ != nullptr; }

 private:
  friend class Cache;
  std::unique_ptr<nrpolar_code, detail::Free> handle_;
};

// Owns a nrpolar_cache. Each thread needs its own.
class Cache {
 public:
  // nrpolar_cache_new. It frees the cache held before, even if it fails.
  [[nodiscard]] nrpolar_status create(std::size_t codes) noexcept {
    return detail::create(handle_, nrpolar_cache_new, codes);
  }

  // nrpolar_cache_get. `code` lets go of what it held, and may be used until its code is evicted.
  [[nodiscard]] nrpolar_status get(std::uint32_t channel, std::uint32_t payload_bits, std::uint32_t coded_bits,
                                   Code &code) noexcept {
    const nrpolar_code *found = nullptr;
    const nrpolar_status status = nrpolar_cache_get(get(), channel, payload_bits, coded_bits, &found);
    code.handle_ = {const_cast<nrpolar_code *>(found), detail::Free{true}};
    return status;
  }

  nrpolar_cache *get() noexcept { return handle_.get(); }
  explicit operator bool() const noexcept { return handle_ != nullptr; }

 private:
  std::unique_ptr<nrpolar_cache, detail::Free> handle_;
};

// Owns a nrpolar_decoder. Each thread needs its own.
class Decoder {
 public:
  // nrpolar_decoder_new. It frees the decoder held before, even if it fails.
  [[nodiscard]] nrpolar_status create(std::uint32_t max_list_size,
                                      std::uint32_t backend = NRPOLAR_BACKEND_AUTO) noexcept {
    return detail::create(handle_, nrpolar_decoder_new, max_list_size, backend);
  }

  // nrpolar_decode_i8, _i16 or _f32, by the type of the LLRs. The result has the path metric.
  template <class Llrs, class Payload>
  [[nodiscard]] nrpolar_status decode(const Code &code, const nrpolar_options &options, const Llrs &llrs,
                                      Payload &&payload, nrpolar_result *result = nullptr) noexcept {
    return detail::decode_for(std::data(llrs))(get(), code.get(), &options, std::data(llrs), std::size(llrs),
                                               std::data(payload), std::size(payload), result);
  }

  // nrpolar_decode_batch_i8, _i16 or _f32, with the same arguments.
  template <class Llr>
  [[nodiscard]] nrpolar_status decode_batch(const Code &code, const nrpolar_options &options,
                                            std::size_t frames, const Llr *const *llrs, std::size_t llr_len,
                                            std::uint8_t *const *payloads, std::size_t payload_len,
                                            nrpolar_result *results) noexcept {
    return detail::decode_for(llrs)(get(), code.get(), &options, frames, llrs, llr_len, payloads, payload_len,
                                    results);
  }

  // nrpolar_decode_list_i8, _i16 or _f32. payloads and results have options.list_size entries.
  template <class Llrs>
  [[nodiscard]] nrpolar_status decode_list(const Code &code, const nrpolar_options &options, const Llrs &llrs,
                                           std::uint8_t *const *payloads, std::size_t payload_len,
                                           nrpolar_result *results, std::size_t &count) noexcept {
    return detail::decode_list_for(std::data(llrs))(get(), code.get(), &options, std::data(llrs),
                                                    std::size(llrs), payloads, payload_len, results, &count);
  }

  // nrpolar_bch_combine_i8, _i16 or _f32, with the same arguments.
  template <class Llr>
  [[nodiscard]] nrpolar_status combine_bch(const nrpolar_options &options, std::uint32_t cell_id,
                                           std::uint32_t max_blocks, std::size_t bursts,
                                           const Llr *const *llrs, std::size_t llr_len,
                                           const std::uint16_t *frame_offsets, nrpolar_bch_payload &fields,
                                           nrpolar_result *result = nullptr) noexcept {
    return detail::combine_for(llrs)(get(), &options, cell_id, max_blocks, bursts, llrs, llr_len,
                                     frame_offsets, &fields, result);
  }

  // nrpolar_pdcch_search_i8, _i16 or _f32. candidates, llrs and hits have count entries. A
  // candidate's `repeats` links it to an earlier one.
  template <class Llr>
  [[nodiscard]] nrpolar_status search_pdcch(Cache &cache, const nrpolar_options &options, std::size_t count,
                                            const nrpolar_pdcch_candidate *candidates, const Llr *const *llrs,
                                            nrpolar_pdcch_hit *hits, std::size_t &found) noexcept {
    return detail::search_for(llrs)(get(), cache.get(), &options, count, candidates, llrs, hits, &found);
  }

  // nrpolar_decoder_backend.
  std::uint32_t backend() const noexcept { return nrpolar_decoder_backend(handle_.get()); }

  nrpolar_decoder *get() noexcept { return handle_.get(); }
  explicit operator bool() const noexcept { return handle_ != nullptr; }

 private:
  std::unique_ptr<nrpolar_decoder, detail::Free> handle_;
};

}  // namespace nrpolar

#endif  // NRPOLAR_HPP
