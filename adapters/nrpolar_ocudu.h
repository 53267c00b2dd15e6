// nrpolar as a uci_decoder of OCUDU, or of srsRAN Project. docs/ocudu.md says where it goes.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef NRPOLAR_OCUDU_H
#define NRPOLAR_OCUDU_H

// Those stacks are written in C++, so a C file gets nothing from this header but nrpolar_srsran.h.
#include "nrpolar_srsran.h"

#ifdef __cplusplus

#include <algorithm>
#include <cstdio>
#include <memory>
#include <new>
#include <utility>

namespace nrpolar {

// Interface is the stack's uci_decoder, and Detector its short_block_detector. The stack's other types are taken
// from Interface::decode, so that this header includes none of the stack's and serves either namespace.
template <class Interface, class Detector, class Decode = decltype(&Interface::decode)>
class OcuduUciDecoder;

// It serves one thread at a time, as the stack's own decoder does. Decoding allocates nothing.
template <class Interface, class Detector, class Status, class Bits, class Llrs, class Configuration>
class OcuduUciDecoder<Interface, Detector, Status (Interface::*)(Bits, Llrs, const Configuration &)> final
    : public Interface {
 public:
  // Is told, in a sentence, why a message could not be decoded at all. A failed CRC is not reported.
  using Log = void (*)(const char *);

  // log may be nullptr. If the decoder cannot be made, log is told why and the result is empty.
  //
  // The decoder keeps so many of the most recently used codes. The default is small because the stack makes a
  // decoder for each pooled processor, and building a code again takes little time.
  static std::unique_ptr<OcuduUciDecoder> create(std::unique_ptr<Detector> detector, Log log, size_t codes = 8) {
    std::unique_ptr<OcuduUciDecoder> made(new (std::nothrow) OcuduUciDecoder(std::move(detector), log));
    // The stack's LLRs are weighted by the channel and positive for bit 0, so they need no flag.
    const nrpolar_status status = !made              ? NRPOLAR_ERROR_OUT_OF_MEMORY
                                  : !made->detector_ ? NRPOLAR_ERROR_NULL_POINTER
                                                     : nrpolar_context_new(codes, 0, &made->context_);
    if (status == NRPOLAR_OK) return made;
    if (log) log(nrpolar_status_string(status));
    return nullptr;
  }

  OcuduUciDecoder(const OcuduUciDecoder &) = delete;
  OcuduUciDecoder &operator=(const OcuduUciDecoder &) = delete;
  ~OcuduUciDecoder() override { nrpolar_context_free(context_); }

  // Holds the options, and the last polar-coded message's result.
  nrpolar_context &context() { return *context_; }

  // A polar-coded message that is invalid is all zeros, also where the standard has no code of its size.
  Status decode(Bits message, Llrs llrs, const Configuration &configuration) override {
    // TS 38.212, 6.3.1.3.2: UCI of up to 11 bits is not polar coded.
    if (message.size() <= 11)
      return detector_->detect(message, llrs, configuration.modulation) ? Status::valid : Status::invalid;

    static_assert(sizeof *llrs.data() == 1, "The stack's LLR must be a wrapper of int8_t.");
    const nrpolar_status status =
        nrpolar_srsran_receive(context_, NRPOLAR_CHANNEL_UCI, 0, reinterpret_cast<const int8_t *>(llrs.data()),
                               static_cast<uint32_t>(llrs.size()), message.data(),
                               static_cast<uint32_t>(message.size()));
    if (status < 0) {
      // An error writes nothing, and the stack passes its buffer on, with an earlier UE's bits in it.
      std::fill_n(message.data(), message.size(), uint8_t{0});
      report(status, message.size(), llrs.size());
    }
    return status == NRPOLAR_OK ? Status::valid : Status::invalid;
  }

 private:
  OcuduUciDecoder(std::unique_ptr<Detector> detector, Log log) : detector_(std::move(detector)), log_(log) {}

  void report(nrpolar_status status, size_t payload_bits, size_t coded_bits) const {
    if (!log_) return;
    char sentence[256];
    std::snprintf(sentence, sizeof sentence, "UCI of %zu bits in %zu coded bits: %s", payload_bits, coded_bits,
                  nrpolar_status_string(status));
    log_(sentence);
  }

  std::unique_ptr<Detector> detector_;
  Log log_;
  nrpolar_context *context_ = nullptr;
};

}  // namespace nrpolar

#endif  // __cplusplus
#endif  // NRPOLAR_OCUDU_H
