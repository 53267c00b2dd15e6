// The OCUDU adapter, behind stand-ins that have the shape of that stack's interfaces.
#include <nrpolar_ocudu.h>

#include <string>
#include <vector>

#include "expect.h"

namespace {

template <class Element>
struct View {
  Element *first;
  size_t count;
  Element *data() const { return first; }
  size_t size() const { return count; }
};

struct SoftBit {
  int8_t value;
};

enum class Verdict { unknown, valid, invalid };

struct Settings {
  int modulation;
};

struct Interface {
  virtual ~Interface() = default;
  virtual Verdict decode(View<uint8_t>, View<const SoftBit>, const Settings &) = 0;
};

constexpr uint8_t UNTOUCHED = 0xAA;
constexpr int MODULATION = 6;

// It marks the message with the modulation that it was given, and finds one if the first LLR is positive.
struct Detector {
  bool detect(View<uint8_t> message, View<const SoftBit> llrs, int modulation) {
    std::fill_n(message.data(), message.size(), static_cast<uint8_t>(modulation));
    return llrs.data()->value > 0;
  }
};

using Adapter = nrpolar::OcuduUciDecoder<Interface, Detector>;

std::vector<std::string> logged;
std::vector<uint8_t> message;

void keep(const char *sentence) { logged.emplace_back(sentence); }

std::unique_ptr<Adapter> adapter(Adapter::Log log = keep, size_t codes = 2) {
  logged.clear();
  return Adapter::create(std::make_unique<Detector>(), log, codes);
}

// The stack's LLRs stop at 120, and 127 stands for a certain bit.
std::vector<SoftBit> demap(const frame *sent, int strength, int noise) {
  std::vector<SoftBit> llrs;
  for (size_t i = 0; i < sent->coded_bits; i++)
    llrs.push_back({static_cast<int8_t>((sent->coded[i] ? -strength : strength) + uniform(noise))});
  return llrs;
}

Verdict decode(Interface &decoder, size_t payload_bits, const std::vector<SoftBit> &llrs) {
  message.assign(payload_bits, UNTOUCHED);
  return decoder.decode({message.data(), message.size()}, {llrs.data(), llrs.size()}, {MODULATION});
}

bool message_is_all(uint8_t value) { return message == std::vector<uint8_t>(message.size(), value); }

void polar_sizes_decode_through_a_cache_that_is_too_small() {
  const std::unique_ptr<Interface> decoder = adapter();
  const uint32_t sizes[][2] = {{12, 32}, {19, 288}, {20, 40}, {359, 1088}, {361, 1089}, {1706, 16384}, {12, 32}};
  for (const auto &size : sizes) {
    const frame *sent = random_frame(NRPOLAR_CHANNEL_UCI, size[0], size[1]);
    for (const auto &llrs : {demap(sent, 60, 60), demap(sent, 127, 0)}) {
      EXPECT(decode(*decoder, size[0], llrs) == Verdict::valid);
      EXPECT(std::equal(message.begin(), message.end(), sent->payload));
    }
  }
  EXPECT(logged.empty());
}

void eleven_bits_go_to_the_stacks_detector() {
  const auto decoder = adapter();
  EXPECT(decode(*decoder, 11, {32, SoftBit{1}}) == Verdict::valid && message_is_all(MODULATION));
  EXPECT(decode(*decoder, 1, {2, SoftBit{-1}}) == Verdict::invalid && message_is_all(MODULATION));
}

void the_contexts_options_decide_and_a_refused_message_is_zeros() {
  const auto decoder = adapter();
  const auto llrs = demap(random_frame(NRPOLAR_CHANNEL_UCI, 12, 64), 60, 60);
  EXPECT(decode(*decoder, 12, llrs) == Verdict::valid && !message_is_all(0));
  EXPECT(decode(*decoder, 12, {64, SoftBit{0}}) == Verdict::invalid && message_is_all(0));
  // Even a clean frame of this code is noise once in 2^(64 - 12).
  decoder->context().options.max_false_alarm = 1e-30f;
  EXPECT(decode(*decoder, 12, llrs) == Verdict::invalid && message_is_all(0));
  EXPECT(logged.empty());
}

void a_size_without_a_code_is_invalid_and_logged() {
  const auto decoder = adapter();
  EXPECT(decode(*decoder, 20, {8200, SoftBit{9}}) == Verdict::invalid && message_is_all(0));
  EXPECT(decode(*decoder, 20, {30, SoftBit{9}}) == Verdict::invalid && message_is_all(0));
  EXPECT(logged.size() == 2);
  EXPECT(logged[0] == std::string("UCI of 20 bits in 8200 coded bits: ") +
                          nrpolar_status_string(NRPOLAR_ERROR_TOO_MANY_CODED_BITS));
  EXPECT(decode(*adapter(nullptr), 20, {}) == Verdict::invalid && message_is_all(0));
}

void a_decoder_that_cannot_be_made_is_empty() {
  EXPECT(!adapter(nullptr, 0));
  EXPECT(!adapter(keep, 0) && logged.at(0) == nrpolar_status_string(NRPOLAR_ERROR_CACHE_SIZE));
  EXPECT(!Adapter::create(nullptr, keep) && logged.at(1) == nrpolar_status_string(NRPOLAR_ERROR_NULL_POINTER));
}

}  // namespace

int main() {
  polar_sizes_decode_through_a_cache_that_is_too_small();
  eleven_bits_go_to_the_stacks_detector();
  the_contexts_options_decide_and_a_refused_message_is_zeros();
  a_size_without_a_code_is_invalid_and_logged();
  a_decoder_that_cannot_be_made_is_empty();
  return EXIT_SUCCESS;
}
