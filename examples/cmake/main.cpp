// Sends a DCI, damages it, and decodes it, through the C++ wrapper.
#include <array>
#include <cstdio>
#include <cstdlib>
#include <nrpolar.hpp>

namespace {

void expect_ok(nrpolar_status status) {
  if (status == NRPOLAR_OK) return;
  std::fprintf(stderr, "nrpolar: %s\n", nrpolar_status_string(status));
  std::exit(EXIT_FAILURE);
}

}  // namespace

int main() {
  constexpr std::uint16_t rnti = 0x4601;
  constexpr std::size_t coded_bits = 432;
  constexpr std::array<std::uint8_t, 5> sent{0xC0, 0xFF, 0xEE, 0x12, 0x34};

  nrpolar::Code code;
  nrpolar::Decoder decoder;
  expect_ok(code.create(NRPOLAR_CHANNEL_DCI, 8 * sent.size(), coded_bits));
  expect_ok(decoder.create(8));

  std::array<std::uint8_t, coded_bits / 8> coded;
  expect_ok(code.encode(rnti, 0, sent, coded));

  // A positive LLR means bit 0. The channel gets every seventh sign wrong.
  std::array<float, coded_bits> llrs;
  for (std::size_t i = 0; i < coded_bits; i++) {
    const bool bit = coded[i / 8] & (0x80 >> i % 8);
    llrs[i] = (bit ? -1.0f : 1.0f) * (i % 7 == 0 ? -0.5f : 1.0f);
  }

  nrpolar::Options options;
  options.rnti = rnti;
  std::array<std::uint8_t, sent.size()> received;
  nrpolar_result result;
  expect_ok(decoder.decode(code, options, llrs, received, &result));

  std::printf("nrpolar %s on %s: RNTI %04x, mismatch %.2f\n", nrpolar_version(),
              nrpolar_backend_name(decoder.backend()), result.rnti, result.mismatch);
  return received == sent ? EXIT_SUCCESS : EXIT_FAILURE;
}
