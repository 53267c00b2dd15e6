// Every member of nrpolar.hpp. It is built without exceptions, and under the address sanitiser,
// which is what sees a handle that leaks or is freed twice.
#undef NDEBUG
#include <array>
#include <cassert>
#include <cstring>
#include <nrpolar.hpp>
#include <type_traits>
#include <utility>
#include <vector>

namespace {

template <class Handle>
constexpr bool only_moves = !std::is_copy_constructible_v<Handle> && std::is_nothrow_move_assignable_v<Handle>;
static_assert(only_moves<nrpolar::Code> && only_moves<nrpolar::Decoder>);

using Payload = std::array<std::uint8_t, 5>;
constexpr Payload sent{0xC0, 0xFF, 0xEE, 0x12, 0x34};

template <class Llr>
void decodes(nrpolar::Decoder &decoder, const nrpolar::Code &code, Llr amplitude) {
  std::uint8_t coded[432 / 8];
  assert(code.encode(0x4601, 0, sent, coded) == NRPOLAR_OK);
  std::vector<Llr> signal(432), silence(432);
  for (std::size_t i = 0; i < signal.size(); i++)
    signal[i] = coded[i / 8] & (0x80 >> i % 8) ? -amplitude : amplitude;

  nrpolar::Options options;
  options.rnti = 0x4601;
  Payload single{};
  assert(decoder.decode(code, options, signal, single) == NRPOLAR_OK && single == sent);
  assert(decoder.decode(code, options, std::vector<Llr>(431), single) == NRPOLAR_ERROR_LLR_COUNT);
  assert(decoder.decode(code, options, signal, std::vector<std::uint8_t>(4)) == NRPOLAR_ERROR_PAYLOAD_BUFFER);

  Payload first{}, second{};
  Llr *llrs[] = {silence.data(), signal.data()};
  std::uint8_t *payloads[] = {first.data(), second.data()};
  nrpolar_result results[2];
  assert(decoder.decode_batch(code, options, 2, llrs, 432, payloads, 5, results) == NRPOLAR_OK);
  assert(results[0].status == NRPOLAR_NO_SIGNAL && results[1].rnti == 0x4601 && second == sent);

  for (Llr &llr : signal) llr = -llr;
  options.flags = NRPOLAR_FLAG_NEGATE | NRPOLAR_FLAG_UNWEIGHTED;
  options.max_false_alarm = 1e-6f;
  options.list_size = 2;
  std::size_t count = 0;
  assert(decoder.decode_list(code, options, signal, payloads, 5, results, count) == NRPOLAR_OK);
  assert(count == 2 && results[0].status == NRPOLAR_OK && first == sent);
  assert(results[0].false_alarm <= 1e-6f && results[1].status == NRPOLAR_CRC_FAILED);
}

template <class Llr>
void combines(nrpolar::Decoder &decoder) {
  nrpolar::Code bch;
  assert(bch.create(NRPOLAR_CHANNEL_BCH, 32, 864) == NRPOLAR_OK);
  nrpolar_bch_payload fields{};
  fields.frame_number = 1;
  std::uint8_t payload[4], coded[864 / 8];
  assert(nrpolar_bch_pack(500, 8, 0, &fields, payload, 4) == NRPOLAR_OK);
  assert(bch.encode(0, 0, payload, coded) == NRPOLAR_OK);
  std::vector<Llr> missed(864), heard(864);
  for (std::size_t i = 0; i < heard.size(); i++) heard[i] = coded[i / 8] & (0x80 >> i % 8) ? -9 : 9;

  Llr *llrs[] = {missed.data(), heard.data()};
  const std::uint16_t frame_offsets[] = {0, 2};
  assert(decoder.combine_bch(nrpolar::Options(), 500, 8, 2, llrs, 864, frame_offsets, fields) == NRPOLAR_OK);
  assert(fields.frame_number == 1023);
}

template <class Llr>
void descrambles() {
  const std::vector<Llr> sent(108, 9);
  std::vector<Llr> llrs = sent;
  assert(nrpolar::descramble(1u << 31, 0, llrs) == NRPOLAR_ERROR_C_INIT && llrs == sent);
  assert(nrpolar::descramble(500, 0, llrs) == NRPOLAR_OK && llrs != sent);
  assert(nrpolar::descramble(500, 0, llrs) == NRPOLAR_OK && llrs == sent);
}

template <class Llr>
void searches(nrpolar::Decoder &decoder, const nrpolar::Code &code) {
  std::uint8_t coded[432 / 8];
  assert(code.encode(0x4601, 0, sent, coded) == NRPOLAR_OK);
  std::vector<Llr> signal(432), silence(432);
  for (std::size_t i = 0; i < signal.size(); i++) signal[i] = coded[i / 8] & (0x80 >> i % 8) ? -9 : 9;
  assert(nrpolar::descramble(500, 0, signal) == NRPOLAR_OK);

  const std::uint16_t sizes[] = {40, 46}, rnti = 0x4601;
  nrpolar_pdcch_candidate candidates[] = {{4, 0, 0, 500, sizes, 2, &rnti, 1, 0, {}},
                                          {4, 4, 0, 500, sizes, 2, &rnti, 1, 0, {}}};
  Llr *llrs[] = {silence.data(), signal.data()};
  nrpolar_pdcch_hit hits[2];
  std::size_t found = 0;
  nrpolar::Cache cache;
  const nrpolar::Options options;
  assert(decoder.search_pdcch(cache, options, 2, candidates, llrs, hits, found) == NRPOLAR_ERROR_NULL_POINTER);
  assert(cache.create(2) == NRPOLAR_OK);
  assert(decoder.search_pdcch(cache, options, 2, candidates, llrs, hits, found) == NRPOLAR_OK && found == 1);
  assert(hits[0].candidate == 1 && hits[0].payload_bits == 40 && hits[0].result.rnti == rnti);
  assert(std::memcmp(hits[0].payload, sent.data(), sent.size()) == 0);

  candidates[1].repeats = 1;
  signal[0] = -signal[0];
  assert(decoder.search_pdcch(cache, options, 2, candidates, llrs, hits, found) == NRPOLAR_OK && found == 1);
  assert(hits[0].candidate == 0 && hits[0].result.metric == 9);
}

void scrambles() {
  std::vector<std::uint8_t> packed(14), unpacked(108);
  assert(nrpolar::scramble(500, 0, 0, packed, 113) == NRPOLAR_ERROR_CODED_BUFFER);
  assert(nrpolar::scramble(500, 0, NRPOLAR_FLAG_UNPACKED, unpacked, 109) == NRPOLAR_ERROR_CODED_BUFFER);
  assert(nrpolar::scramble(500, 0, 0, packed, 108) == NRPOLAR_OK);
  assert(nrpolar::scramble(500, 0, NRPOLAR_FLAG_UNPACKED, unpacked, 108) == NRPOLAR_OK);
  std::vector<float> llrs(108, 1);
  assert(nrpolar::descramble(500, 0, llrs) == NRPOLAR_OK);
  for (std::size_t i = 0; i < llrs.size(); i++)
    assert(unpacked[i] == (llrs[i] < 0) && unpacked[i] == (packed[i / 8] >> (7 - i % 8) & 1));
}

void takes_its_own_positions(nrpolar::Decoder &decoder) {
  nrpolar::Code repetition;
  std::array<std::uint8_t, 32> is_information{};
  assert(repetition.create_custom(is_information, 0) == NRPOLAR_ERROR_NO_INFORMATION && !repetition);
  is_information.back() = 1;
  assert(repetition.create_custom(is_information, 0) == NRPOLAR_OK && repetition.info().payload_bits == 1);
  nrpolar::Options options;
  options.flags = NRPOLAR_FLAG_RECOVERED;
  std::uint8_t bit[1];
  assert(decoder.decode(repetition, options, std::vector<float>(32, -1), bit) == NRPOLAR_UNCHECKED);
  assert(bit[0] == 0x80);
}

void caches(nrpolar::Decoder &decoder) {
  nrpolar::Code outlives_the_cache, code;
  nrpolar::Cache cache;
  static_assert(only_moves<nrpolar::Cache>);
  assert(cache.get(NRPOLAR_CHANNEL_DCI, 40, 432, code) == NRPOLAR_ERROR_NULL_POINTER);
  assert(cache.create(0) == NRPOLAR_ERROR_CACHE_SIZE && !cache);
  assert(cache.create(2) == NRPOLAR_OK && cache);
  assert(code.create(NRPOLAR_CHANNEL_BCH, 32, 864) == NRPOLAR_OK);
  assert(cache.get(NRPOLAR_CHANNEL_DCI, 40, 432, code) == NRPOLAR_OK);
  assert(cache.get(NRPOLAR_CHANNEL_DCI, 40, 432, outlives_the_cache) == NRPOLAR_OK);
  assert(code.get() == outlives_the_cache.get());
  decodes<std::int8_t>(decoder, code, 20);
  assert(cache.get(NRPOLAR_CHANNEL_DCI, 141, 432, code) == NRPOLAR_ERROR_PAYLOAD_BITS && !code);
  assert(code.create(NRPOLAR_CHANNEL_BCH, 32, 864) == NRPOLAR_OK);  // Its own again, so it is freed.
}

}  // namespace

int main() {
  assert(std::strcmp(nrpolar_version(), NRPOLAR_VERSION) == 0);

  nrpolar::Code code;
  assert(!code && code.info().length == 0);
  assert(code.create_mother(128, 40, 24) == NRPOLAR_OK && code.info().length == 128);
  assert(code.create(NRPOLAR_CHANNEL_DCI, 141, 432) == NRPOLAR_ERROR_PAYLOAD_BITS && !code);
  assert(code.create(NRPOLAR_CHANNEL_DCI, 40, 432) == NRPOLAR_OK && code.info().length == 512);

  nrpolar::Decoder first;
  assert(first.create(3) == NRPOLAR_ERROR_LIST_SIZE && !first);
  assert(first.create(8, NRPOLAR_BACKEND_PORTABLE) == NRPOLAR_OK);
  nrpolar::Decoder decoder = std::move(first);
  assert(!first && decoder && decoder.backend() == NRPOLAR_BACKEND_PORTABLE);
  Payload payload;
  assert(first.decode(code, nrpolar::Options(), std::vector<float>(432), payload) ==
         NRPOLAR_ERROR_NULL_POINTER);

  decodes<std::int8_t>(decoder, code, 20);
  decodes<std::int16_t>(decoder, code, 2000);
  decodes<float>(decoder, code, 0.5f);
  combines<std::int8_t>(decoder);
  combines<std::int16_t>(decoder);
  combines<float>(decoder);
  descrambles<std::int8_t>();
  descrambles<std::int16_t>();
  descrambles<float>();
  scrambles();
  searches<std::int8_t>(decoder, code);
  searches<std::int16_t>(decoder, code);
  searches<float>(decoder, code);
  takes_its_own_positions(decoder);
  caches(decoder);
}
