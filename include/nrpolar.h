// nrpolar: a SIMD list decoder, and the encoder, for the polar codes of 5G NR (TS 38.212).
// SPDX-License-Identifier: MIT OR Apache-2.0
// Generated from src/ffi by `make header`: change the source, not this file.
//
//     nrpolar_code *code;
//     nrpolar_decoder *decoder;
//     nrpolar_options options;
//     nrpolar_code_new(NRPOLAR_CHANNEL_DCI, 39, 432, &code);
//     nrpolar_decoder_new(8, NRPOLAR_BACKEND_AUTO, &decoder);
//     nrpolar_options_default(&options);
//     options.rnti = 0x4601;
//     if (nrpolar_decode_i8(decoder, code, &options, llr, 432, payload, 5, NULL) == NRPOLAR_OK) ...
//
// Frames
//   A frame is what one decode takes: the LLRs of one message. It is one code block, or two for long UCI.
//
// LLRs
//   An LLR is ln(P(0) / P(1)): POSITIVE MEANS BIT 0, and 0 means unknown. Any scale works, -128 and
//   -32768 too: the library sets the gain. Give them in the order of sending, and without the scrambling
//   of TS 38.211 (see nrpolar_descramble_i8; the blind search takes it off itself). The library undoes all
//   of TS 38.212: the split into blocks, both interleavers and the rate matching. BCH has a second
//   scrambling, of its payload, which nrpolar_bch_unpack takes off.
//
// Bits
//   Packed, first bit in the top bit of the first byte; padding bits are written as zeros and ignored
//   on input. With NRPOLAR_FLAG_UNPACKED, one bit (0 or 1) a byte.
//
// Strategies
//   CK, CR and CS are those of "the paper": Pillet, Bioglio and Condo, "On List Decoding of 5G-NR Polar
//   Codes". A CRC bit that removes or corrects paths during the search steers; any other only checks.
//
// Buffers
//   Lengths are in elements. A buffer needs only its element type's alignment. An LLR count
//   must be exact. An output may be longer than needed: its surplus is not touched. An output overlaps
//   no other buffer. It need not be initialised, but an input must be, even where it is ignored.
//   No call keeps a pointer to a buffer, or to the arrays of options and candidates.
//
// Threads and real time
//   Threads may share a code; each needs a decoder of its own. There is no lock and no global state.
//   Only the _new functions allocate, and each has an _init twin that does not. No call takes more than
//   24 KiB of stack.
//
// What the defaults promise
//   - Noise passes no more often than it would with no list: once in 2^(CRC bits) for each RNTI watched,
//     at any list size and under any strategy. Noise means LLRs whose signs are independent, and as often
//     positive as negative. The limit never refuses a frame that has no wrong sign.
//   - Another user's DCI passes for your RNTI about once in 1,000 at worst, near the decoding threshold,
//     or up to 2.5 times as often as with no list if that is more. A strong one never does.
//   - 8-bit arithmetic is used only on blocks where it loses next to nothing.
//   max_false_alarm sets a rate of your own, and NRPOLAR_FLAG_CRC_ONLY gives the textbook verdict.
//
// Valid codewords that nobody sent
//   Stuck input, or a frame read at a wrong size or with wrong signs, can be a valid codeword, which no
//   decoder can refuse. "What a CRC cannot tell", in docs/c-interface.md, lists the cases.

#ifndef NRPOLAR_H
#define NRPOLAR_H

#include <stddef.h>
#include <stdint.h>

#define NRPOLAR_VERSION "0.2.0"
#define NRPOLAR_VERSION_MAJOR 0
#define NRPOLAR_VERSION_MINOR 2
#define NRPOLAR_VERSION_PATCH 0

// Broadcast: the 32 bits that the CRC covers (see nrpolar_bch_unpack), in 864 coded bits.
#define NRPOLAR_CHANNEL_BCH 0

// Downlink control: 1 to 140 bits, in up to 8192 coded bits. Fewer than 12 are padded inside.
#define NRPOLAR_CHANNEL_DCI 1

// Uplink control: 12 to 1706 bits, in up to 8192 coded bits, or 16385 where there are two blocks.
#define NRPOLAR_CHANNEL_UCI 2

// Sidelink broadcast: 32 bits in 1782 or 1386 coded bits.
#define NRPOLAR_CHANNEL_PSBCH 3

// First-stage sidelink control: 12 to 140 bits, in up to 8192 coded bits.
#define NRPOLAR_CHANNEL_SCI1 4

// Second-stage sidelink control: 12 to 140 bits, in up to 4096 coded bits.
#define NRPOLAR_CHANNEL_SCI2 5

// The BCH's chain at any size: 12 to 140 bits, in up to 8192 coded bits, with CRC24C from zeros and no
// RNTI. It is the downlink of MATLAB's polar-coding example.
#define NRPOLAR_CHANNEL_PLAIN_DOWNLINK 6

// E >= N: the codeword is sent round and round. Nothing repeats if E = N.
#define NRPOLAR_RATE_MATCHING_REPETITION 0

// E < N at a low rate: the receiver knows nothing of the bits left out.
#define NRPOLAR_RATE_MATCHING_PUNCTURING 1

// E < N at a high rate: the bits left out are known zeros.
#define NRPOLAR_RATE_MATCHING_SHORTENING 2

// A position that is always 0.
#define NRPOLAR_ROLE_FROZEN 0

// A payload bit. In the first of two blocks with an odd payload, the lowest is the filler.
#define NRPOLAR_ROLE_PAYLOAD 1

// A CRC bit.
#define NRPOLAR_ROLE_CRC 2

// A parity-check bit of short UCI.
#define NRPOLAR_ROLE_PARITY_CHECK 3

// One of the zeros that bring a short DCI up to 12 bits.
#define NRPOLAR_ROLE_PADDING 4

// A bound on nrpolar_code_size(), for static memory. It may change with the minor version.
#define NRPOLAR_CODE_SIZE_MAX 24576

// Check and keep: at a CRC bit, fork as at any other and keep the paths that fail. Stops when none
// is valid. It lets the least noise through.
#define NRPOLAR_STRATEGY_CK 0

// Check and remove: fork, then remove the paths that fail. Stops when none is left.
#define NRPOLAR_STRATEGY_CR 1

// Check and select: do not fork; each path takes the value that its CRC demands.
#define NRPOLAR_STRATEGY_CS 2

// As I8. It may come to depend on the code, but never on the CPU.
#define NRPOLAR_PRECISION_AUTO 0

// 8-bit LLRs and metrics, and no fork for a hopeless path, for a block that looks like white noise near
// the decoding threshold. Any other block takes 16 bits, unless one path decodes it beyond doubt.
#define NRPOLAR_PRECISION_I8 1

// 16-bit LLRs and metrics, and exact list decoding: the error rate of floating point.
#define NRPOLAR_PRECISION_I16 2

// One bit, 0 or 1, a byte: in the payload, the known bits and the coded bits.
#define NRPOLAR_FLAG_UNPACKED 1

// CK reports stop_crc_bit by the paper's rule: the first CRC bit that every path fails, whatever it
// did at earlier ones. The same frames decode, and those that fail take a second pass. CR and CS
// ignore it.
#define NRPOLAR_FLAG_CK_CURRENT_BIT 2

// Try list size 1, then 8, then list_size, and stop at the first that gives a message. Without
// NRPOLAR_FLAG_CRC_ONLY, also stop if the best of the 8 paths fits no better than noise would. UCI of under
// 20 bits and NRPOLAR_FLAG_RECOVER_RNTI check too few bits for that: there list size 1 is taken only if
// each of its decisions was over 1000 to 1, and otherwise the full list runs.
#define NRPOLAR_FLAG_ADAPTIVE 4

// Accept a DCI for any RNTI, and report it. Only 8 CRC bits are left to check and none steers, so
// the default limit lets noise pass once in 256: set max_false_alarm too.
#define NRPOLAR_FLAG_RECOVER_RNTI 8

// A positive LLR means bit 1. Safe for -128 and -32768.
#define NRPOLAR_FLAG_NEGATE 16

// The LLRs come from a zero-forcing equaliser and were not weighted by the channel, so a large one may
// be amplified noise. Each is clipped at its block's median magnitude. That costs errors on true LLRs.
#define NRPOLAR_FLAG_UNWEIGHTED 32

// The caller did the rate recovery: a frame is blocks x length LLRs (see nrpolar_code_info). Each block
// is in codeword order, which is d_0 to d_(N-1) of TS 38.212, 5.3.1.2. Add up repeated bits, and give 0
// for punctured ones. What stands at a shortened position is ignored.
#define NRPOLAR_FLAG_RECOVERED 64

// Refuse a DCI whenever the list holds a codeword for another RNTI that fits better at all, and not only
// if it leads by the guard's margin. You lose more of your own DCIs.
#define NRPOLAR_FLAG_STRICT_RNTI 128

// The textbook verdict: the best path that passes the CRC, with no guard against other users' DCIs and no
// default limit on false alarms. Noise then passes about list_size times as often. max_false_alarm and
// NRPOLAR_FLAG_STRICT_RNTI still hold if you set them. It is for comparing with the paper, with published
// curves and with another decoder.
#define NRPOLAR_FLAG_CRC_ONLY 256

// The fastest that this CPU has. Every backend gives the same bits.
#define NRPOLAR_BACKEND_AUTO 0

// 128-bit vectors: NEON on ARM, SSE2 on x86-64.
#define NRPOLAR_BACKEND_PORTABLE 1

// AVX2, with BMI1, BMI2, LZCNT and POPCNT.
#define NRPOLAR_BACKEND_AVX2 2

// AVX-512 F, BW, DQ and VL.
#define NRPOLAR_BACKEND_AVX512 3

// A bound on nrpolar_decoder_size() for any list size and CPU, for static memory. It may change with
// the minor version.
#define NRPOLAR_DECODER_SIZE_MAX 229376

// The status is not NRPOLAR_CRC_FAILED.
#define NRPOLAR_REFUSAL_NONE 0

// No path passed the CRC.
#define NRPOLAR_REFUSAL_CRC 1

// A DCI passed the CRC, but a codeword for another RNTI fits better.
#define NRPOLAR_REFUSAL_OTHER_RNTI 2

// A codeword passed the CRC, but noise would fit as well more often than max_false_alarm allows.
#define NRPOLAR_REFUSAL_FALSE_ALARM 4

// The c_init of a candidate whose LLRs are descrambled already.
#define NRPOLAR_DESCRAMBLED 4294967295

// The alignment of the memory that the _init functions take. An array of uint64_t has it
// on 64-bit targets, and so has anything from malloc.
#define NRPOLAR_MEMORY_ALIGNMENT 8

// Holds the most recently used codes, for one thread.
typedef struct nrpolar_cache nrpolar_cache;

// A polar code with its CRC, interleavers and rate matching. It is immutable, so threads may share it.
typedef struct nrpolar_code nrpolar_code;

// One thread's working memory. It serves any code, in any order, and no result depends on an earlier call.
typedef struct nrpolar_decoder nrpolar_decoder;

// From 0 up, the verdict on a frame. Below 0, an error: the call has then written nothing, except that a
// function that gives a handle sets it to NULL. An error is the caller's mistake, but for
// NRPOLAR_ERROR_OUT_OF_MEMORY, NRPOLAR_ERROR_INTERNAL, and NRPOLAR_ERROR_BCH_FIELD from
// nrpolar_bch_unpack, which received bits can cause.
typedef int32_t nrpolar_status;

// What a code is, in the symbols of TS 38.212.
typedef struct nrpolar_code_info {
  // A.
  uint32_t payload_bits;
  // G: the coded bits of all blocks, and so the LLRs of a frame.
  uint32_t coded_bits;
  // C: the code blocks, 1 or 2. Both use the same mother code.
  uint32_t blocks;
  // N: the length of the mother code.
  uint32_t length;
  // K: one block's bits, with its CRC and any padding or filler, without parity-check bits.
  uint32_t block_bits;
  // E: one block's coded bits.
  uint32_t block_coded_bits;
  // One block's CRC bits: 6, 11 or 24, or 0 for a custom code without a CRC.
  uint32_t crc_bits;
  // 3 for UCI of 12 to 19 bits, else 0.
  uint32_t parity_check_bits;
  // One of NRPOLAR_RATE_MATCHING_*.
  uint32_t rate_matching;
  // Written as zeros.
  uint32_t reserved[7];
} nrpolar_code_info;

// The choices of one decode. Start from nrpolar_options_default.
typedef struct nrpolar_options {
  // Whose DCI to accept. Ignored outside DCI. Default: 0.
  uint16_t rnti;
  // Any of NRPOLAR_FLAG_*. Default: none.
  uint32_t flags;
  // 1, 2, 4, 8, 16 or 32, and no more than the decoder was made for. Default: 8.
  uint32_t list_size;
  // Refuses a frame whose false_alarm (see nrpolar_result) is above this, up to 1. At most about this
  // share of noise then passes, whatever the other options. 1 refuses nothing.
  //
  // Default: 0. Noise then passes no more often than with no list: once in 2^(CRC bits) for each RNTI
  // watched. That limit never refuses a frame that has no wrong sign, nor one that is NRPOLAR_UNCHECKED.
  float max_false_alarm;
  // One of NRPOLAR_STRATEGY_*. Default: CK.
  uint32_t strategy;
  // Under CR and CS, the last check_bits CRC bits (all, if the CRC is shorter) only check, as under
  // CK; the ones before them steer the list. 0 is the paper's CR and CS, which turn nearly any noise into
  // a codeword with a valid CRC, and so give NRPOLAR_UNCHECKED. Below 16, the guard against other users'
  // DCIs cannot work. Default: 21, with which 3 of 24 CRC bits steer, and CR and CS decode UCI as CK does.
  uint32_t check_bits;
  // One of NRPOLAR_PRECISION_*: the kernel's LLR width, whatever the input's type. Default: AUTO.
  uint32_t precision;
  // If rnti_count is not 0, these replace rnti, and the best path that matches any of them wins. Each
  // lets as much noise through as it would alone. With more than one, the 16 masked CRC bits never steer.
  const uint16_t *rntis;
  // Default: 0.
  size_t rnti_count;
  // NULL (the default), or A bits that are laid out like the payload: 1 where the receiver already
  // knows the bit. The decoder treats those as frozen, which saves errors. For BCH these are the 32
  // scrambled bits that a decode gives, not the MIB's.
  const uint8_t *known_mask;
  // NULL with known_mask, or the values of the bits where that is 1, in the same layout.
  const uint8_t *known_bits;
  // Must be zeros.
  uint64_t reserved[2];
} nrpolar_options;

// The result of decoding one frame.
typedef struct nrpolar_result {
  // NRPOLAR_OK, NRPOLAR_UNCHECKED, NRPOLAR_CRC_FAILED or NRPOLAR_NO_SIGNAL.
  nrpolar_status status;
  // One of NRPOLAR_REFUSAL_*: why the status is NRPOLAR_CRC_FAILED. Where several hold, it is the first.
  uint32_t refusal;
  // The RNTI that matched; 0 outside DCI and without a payload.
  uint16_t rnti;
  // The last block's CRC before masking, first bit highest; 0 without a payload. Sidelink derives
  // a scrambling identity from it.
  uint32_t crc;
  // The CRC bit, counted from 1 in decoding order, by which every path in the list had failed;
  // 0 if there was none.
  uint32_t stop_crc_bit;
  // The path metric of the paper's Algorithm 1: the sum of the magnitudes that disagree with the
  // codeword, after rate recovery, over all blocks and in your units; 0 without a payload. It is exact for
  // integers whose repetitions add up within 16 bits. Other LLRs count as the library rounded or clipped
  // them.
  float metric;
  // The metric as a share of the sum of all those magnitudes: 0 is a perfect fit, at any input scale; 1
  // without a payload.
  float mismatch;
  // How many valid codewords noise would be expected to fit as well as this one fits, capped at 1.
  // Noise is random signs on these very magnitudes, and the valid codewords are 2^(payload bits not
  // known) for each RNTI watched. It says nothing of another user's DCI, which is not noise. 0 unless
  // max_false_alarm is set; then at least FLT_MIN, and 1 without a payload. At or under a sixteenth
  // of max_false_alarm it may be only an upper bound. To compare such figures, set that limit to 1.
  float false_alarm;
  // Written as zeros.
  uint64_t reserved[3];
} nrpolar_result;

// The contents of a BCH transport block (TS 38.212, 7.1.1).
typedef struct nrpolar_bch_payload {
  // The system frame number, 0 to 1023.
  uint16_t frame_number;
  // The 24 bits of the higher-layer message (BCCH-BCH-Message), always packed. mib[0] & 0x7E holds the
  // top six bits of the frame number; packing takes them from frame_number.
  uint8_t mib[3];
  // 1 in the second half of the frame, else 0.
  uint8_t half_frame;
  // If L_max is 10, 20 or 64, the (candidate) SS/PBCH block index, below L_max. Its low three bits
  // travel in the DM-RS, so they unpack as zeros. Otherwise ignored, and unpacked as 0.
  uint8_t block_index;
  // The top bit of k_SSB. If L_max is 64, it is ignored, and unpacked as 0.
  uint8_t k_ssb_msb;
  // The standard's reserved bits: 0 to 3 if L_max is 4 or 8, and 0 or 1 if it is 10. Otherwise
  // ignored, and unpacked as 0.
  uint8_t reserved_bits;
} nrpolar_bch_payload;

// A place where a DCI may be, and what to look for there.
typedef struct nrpolar_pdcch_candidate {
  // The aggregation level: 1, 2, 4, 8 or 16. The candidate has 108 * level LLRs.
  uint32_t level;
  // The number of its first CCE in its CORESET.
  uint32_t first_cce;
  // A label of your own for one CORESET at one monitoring occasion. Only candidates with the same
  // label can overlap, so give each occasion its own.
  uint32_t coreset;
  // That of TS 38.211, 7.3.2.3, which is below 2^31; or NRPOLAR_DESCRAMBLED. 0 is a c_init like any
  // other.
  uint32_t c_init;
  // The payload bits to try. A size that this level cannot carry is passed over.
  const uint16_t *sizes;
  // At least 1.
  size_t size_count;
  // Whose DCI to accept.
  const uint16_t *rntis;
  // With 0, the candidate takes any RNTI under NRPOLAR_FLAG_RECOVER_RNTI, and is otherwise an error.
  size_t rnti_count;
  // 0, or 1 + the index of an earlier candidate of the call that carries the same DCI (TS 38.213, 10.1).
  // The two have the same level, sizes and RNTIs, and neither is in another link.
  uint32_t repeats;
  // Must be zeros.
  uint64_t reserved[3];
} nrpolar_pdcch_candidate;

// A DCI that a search found.
typedef struct nrpolar_pdcch_hit {
  // The index of its candidate in the call. Of a linked pair it is the first.
  uint32_t candidate;
  // The size that it has.
  uint32_t payload_bits;
  // 1 if another size, level or RNTI explains the same CCEs about as well, or if another hit lies on them; else 0.
  uint32_t is_ambiguous;
  // Packed, or with NRPOLAR_FLAG_UNPACKED one bit a byte; and then zeros.
  uint8_t payload[140];
  // As a plain decode would give it. Its false_alarm counts the RNTIs of its own candidate, and the three
  // decodes of a linked pair.
  struct nrpolar_result result;
} nrpolar_pdcch_hit;

// Done. From nrpolar_decode_i8, _i16 and _f32, from nrpolar_bch_combine_*, and in a result: decoded, and
// the CRC holds. From a batch, a list or a search it says only that the call ran: read the results.
#define NRPOLAR_OK 0

// A payload was written, but no CRC bit checked it: check_bits is 0, or a custom code has no CRC.
#define NRPOLAR_UNCHECKED 1

// No message: no path passed the CRC, the DCI is another user's, or it fits worse than max_false_alarm
// allows. The result's refusal says which. The payload is all zeros, except from nrpolar_decode_list_*.
#define NRPOLAR_CRC_FAILED 2

// After rate recovery, a code block has fewer non-zero LLRs than payload bits. The payload is all
// zeros.
#define NRPOLAR_NO_SIGNAL 3

// A pointer that is needed is NULL.
#define NRPOLAR_ERROR_NULL_POINTER -1

// A pointer is not aligned for its type, or memory not to NRPOLAR_MEMORY_ALIGNMENT.
#define NRPOLAR_ERROR_ALIGNMENT -2

// The channel is none of NRPOLAR_CHANNEL_*.
#define NRPOLAR_ERROR_CHANNEL -3

// The channel does not carry a payload of this size.
#define NRPOLAR_ERROR_PAYLOAD_BITS -4

// The coded bits are fewer than the payload and its checks, or than the channel allows.
#define NRPOLAR_ERROR_TOO_FEW_CODED_BITS -5

// The coded bits are more than the channel allows.
#define NRPOLAR_ERROR_TOO_MANY_CODED_BITS -6

// A mother code's length is not a power of two from 32 to 1024.
#define NRPOLAR_ERROR_MOTHER_LENGTH -7

// A mother code's CRC is not of 6, 11 or 24 bits (or 0, for a custom code).
#define NRPOLAR_ERROR_CRC_BITS -8

// The backend is none of NRPOLAR_BACKEND_*.
#define NRPOLAR_ERROR_BACKEND -9

// This CPU cannot run the backend.
#define NRPOLAR_ERROR_BACKEND_UNAVAILABLE -10

// The list size is not 1, 2, 4, 8, 16 or 32.
#define NRPOLAR_ERROR_LIST_SIZE -11

// The list size is larger than the decoder was made for.
#define NRPOLAR_ERROR_LIST_EXCEEDS_DECODER -12

// The strategy is none of NRPOLAR_STRATEGY_*.
#define NRPOLAR_ERROR_STRATEGY -13

// The precision is none of NRPOLAR_PRECISION_*.
#define NRPOLAR_ERROR_PRECISION -14

// A flag is none of NRPOLAR_FLAG_*.
#define NRPOLAR_ERROR_FLAGS -15

// Reserved room is not zero.
#define NRPOLAR_ERROR_RESERVED -16

// Only one of known_mask and known_bits is NULL.
#define NRPOLAR_ERROR_KNOWN_BITS -17

// The number of LLRs is not the code's coded bits or, with NRPOLAR_FLAG_RECOVERED, its blocks x length.
#define NRPOLAR_ERROR_LLR_COUNT -19

// The payload buffer is too short.
#define NRPOLAR_ERROR_PAYLOAD_BUFFER -20

// The buffer for coded bits is too short.
#define NRPOLAR_ERROR_CODED_BUFFER -21

// The buffer for roles is shorter than the mother code.
#define NRPOLAR_ERROR_ROLE_BUFFER -22

// An unpacked bit is neither 0 nor 1.
#define NRPOLAR_ERROR_BIT_VALUE -23

// malloc failed.
#define NRPOLAR_ERROR_OUT_OF_MEMORY -24

// The memory is shorter than the size function asks for.
#define NRPOLAR_ERROR_MEMORY_SIZE -25

// The cell identity is above 1007.
#define NRPOLAR_ERROR_CELL_ID -26

// L_max is not 4, 8, 10, 20 or 64.
#define NRPOLAR_ERROR_MAX_BLOCKS -27

// A field of a nrpolar_bch_payload is out of its range. From nrpolar_bch_unpack: the block index
// is not below L_max.
#define NRPOLAR_ERROR_BCH_FIELD -28

// A fault in the library, not in the call. Outputs may have been written. Please report it.
#define NRPOLAR_ERROR_INTERNAL -29

// max_false_alarm is not from 0 to 1.
#define NRPOLAR_ERROR_FALSE_ALARM_LIMIT -30

// The final list was asked of UCI in two code blocks, each of which has a list of its own.
#define NRPOLAR_ERROR_LIST_OF_TWO_BLOCKS -31

// A custom code has no information position.
#define NRPOLAR_ERROR_NO_INFORMATION -32

// A custom code's information positions do not hold its CRC and a payload bit.
#define NRPOLAR_ERROR_NO_ROOM_FOR_CRC -33

// A byte of is_information is neither 0 nor 1.
#define NRPOLAR_ERROR_INFORMATION_VALUE -34

// A cache's size is not from 1 to 65535 codes.
#define NRPOLAR_ERROR_CACHE_SIZE -45

// The bursts to combine are not 1 to 16.
#define NRPOLAR_ERROR_BURST_COUNT -35

// The first burst's frame offset is not 0.
#define NRPOLAR_ERROR_FIRST_OFFSET -36

// An option makes no sense for combining bursts: rntis, NRPOLAR_FLAG_RECOVER_RNTI, or, with more than
// one burst, CR or CS with check_bits 0.
#define NRPOLAR_ERROR_COMBINING_OPTION -37

// A scrambling sequence's c_init is not below 2^31.
#define NRPOLAR_ERROR_C_INIT -38

// A candidate's level is not 1, 2, 4, 8 or 16.
#define NRPOLAR_ERROR_AGGREGATION_LEVEL -39

// A candidate has no size to try, or a size of 0.
#define NRPOLAR_ERROR_NO_SIZE -40

// A candidate has no RNTI, and NRPOLAR_FLAG_RECOVER_RNTI is not set.
#define NRPOLAR_ERROR_NO_RNTI -41

// An option makes no sense for a blind search: known bits, or NRPOLAR_FLAG_RECOVERED.
#define NRPOLAR_ERROR_SEARCH_OPTION -42

// A candidate repeats one that is not earlier, is in another link, or differs in its level, sizes or RNTIs.
#define NRPOLAR_ERROR_LINK -43

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The version of the linked library, as "major.minor.patch". NRPOLAR_VERSION is the header's.
const char *nrpolar_version(void);

// With the freestanding library, YOU define this. It is called where the hosted library gives
// NRPOLAR_ERROR_INTERNAL, and must not return. That library has no _new or _free function.
extern void nrpolar_fatal(void);

// A status in words. The string is static and never NULL.
const char *nrpolar_status_string(nrpolar_status status);

// Makes the code of a standard channel (NRPOLAR_CHANNEL_*), with its whole chain. coded_bits counts
// all blocks.
nrpolar_status nrpolar_code_new(uint32_t channel,
                                uint32_t payload_bits,
                                uint32_t coded_bits,
                                struct nrpolar_code **out);

// Makes a mother code of length 32 to 1024, with no rate matching, ones prefix or RNTI. Its bits are
// in codeword order. crc_bits 24 is CRC24C, distributed by the input interleaver, so payload_bits is
// at most 140: the paper's PC(length, payload_bits + 24). With 11 or 6 the CRC is appended.
nrpolar_status nrpolar_code_new_mother(uint32_t length,
                                       uint32_t payload_bits,
                                       uint32_t crc_bits,
                                       struct nrpolar_code **out);

// Makes a mother code, of length 32 to 1024, on the caller's own positions: is_information has length
// bytes, each 0 or 1. The payload fills those positions in increasing order, and the last crc_bits
// (0, 6, 11 or 24) of them hold its CRC. With 0, a decode gives NRPOLAR_UNCHECKED.
nrpolar_status nrpolar_code_new_custom(uint32_t length,
                                       const uint8_t *is_information,
                                       uint32_t crc_bits,
                                       struct nrpolar_code **out);

// Frees a code. Does nothing for NULL, or for a code in the caller's memory.
void nrpolar_code_free(struct nrpolar_code *code);

// The bytes that hold any code: at most NRPOLAR_CODE_SIZE_MAX.
size_t nrpolar_code_size(void);

// As nrpolar_code_new, in the caller's memory: at least nrpolar_code_size() bytes, aligned to
// NRPOLAR_MEMORY_ALIGNMENT. The code needs no freeing. Once no call is using it, the same memory may be
// given again for another code; after an error the old code is still there, but *out is NULL, so keep a
// copy of the old pointer.
nrpolar_status nrpolar_code_init(void *memory,
                                 size_t memory_len,
                                 uint32_t channel,
                                 uint32_t payload_bits,
                                 uint32_t coded_bits,
                                 struct nrpolar_code **out);

// As nrpolar_code_new_mother, in the caller's memory. See nrpolar_code_init.
nrpolar_status nrpolar_code_init_mother(void *memory,
                                        size_t memory_len,
                                        uint32_t length,
                                        uint32_t payload_bits,
                                        uint32_t crc_bits,
                                        struct nrpolar_code **out);

// As nrpolar_code_new_custom, in the caller's memory. See nrpolar_code_init.
nrpolar_status nrpolar_code_init_custom(void *memory,
                                        size_t memory_len,
                                        uint32_t length,
                                        const uint8_t *is_information,
                                        uint32_t crc_bits,
                                        struct nrpolar_code **out);

// Describes a code.
nrpolar_status nrpolar_code_get_info(const struct nrpolar_code *code, struct nrpolar_code_info *info);

// Writes the NRPOLAR_ROLE_* of each of the N positions, in decoding order. N is at most 1024.
nrpolar_status nrpolar_code_get_roles(const struct nrpolar_code *code, uint8_t *roles, size_t roles_len);

// Encodes a payload. Only DCI uses rnti. Of the flags, only NRPOLAR_FLAG_UNPACKED matters, and it
// applies to both buffers. The encoder never uses AVX-512.
nrpolar_status nrpolar_encode(const struct nrpolar_code *code,
                              uint16_t rnti,
                              uint32_t flags,
                              const uint8_t *payload,
                              size_t payload_len,
                              uint8_t *coded,
                              size_t coded_len);

// Makes a cache with room for 1 to 65535 codes, for a receiver that learns its sizes in the decode
// call.
nrpolar_status nrpolar_cache_new(size_t codes, struct nrpolar_cache **out);

// Finds the code that nrpolar_code_new would make, or builds it over the least recently used one,
// without allocating. The pointer needs no freeing, and holds until its code is evicted: in a cache of n
// codes, until n other codes have been asked for, here or by a search. So share it with another thread
// only while the cache is not in use. A size that the channel refuses evicts nothing.
nrpolar_status nrpolar_cache_get(struct nrpolar_cache *cache,
                                 uint32_t channel,
                                 uint32_t payload_bits,
                                 uint32_t coded_bits,
                                 const struct nrpolar_code **out);

// Frees a cache and its codes. Does nothing for NULL, or for a cache in the caller's memory.
void nrpolar_cache_free(struct nrpolar_cache *cache);

// The bytes that hold a cache: at most codes * NRPOLAR_CODE_SIZE_MAX. 0 if codes is not from
// 1 to 65535.
size_t nrpolar_cache_size(size_t codes);

// As nrpolar_cache_new, in the caller's memory: at least nrpolar_cache_size(codes) bytes, aligned to
// NRPOLAR_MEMORY_ALIGNMENT. The cache needs no freeing, and must not be moved.
nrpolar_status nrpolar_cache_init(void *memory, size_t memory_len, size_t codes, struct nrpolar_cache **out);

// Writes the default options. Does nothing for NULL.
void nrpolar_options_default(struct nrpolar_options *options);

// Makes a decoder for lists of up to max_list_size (1, 2, 4, 8, 16 or 32), on one of
// NRPOLAR_BACKEND_*.
nrpolar_status nrpolar_decoder_new(uint32_t max_list_size, uint32_t backend, struct nrpolar_decoder **out);

// Frees a decoder. Does nothing for NULL, or for a decoder in the caller's memory.
void nrpolar_decoder_free(struct nrpolar_decoder *decoder);

// The bytes that hold a decoder on this CPU, with any backend; 0 if max_list_size is not a list size.
size_t nrpolar_decoder_size(uint32_t max_list_size);

// As nrpolar_decoder_new, in the caller's memory: at least nrpolar_decoder_size(max_list_size)
// bytes, aligned to NRPOLAR_MEMORY_ALIGNMENT. The decoder needs no freeing, and must not be moved.
nrpolar_status nrpolar_decoder_init(void *memory,
                                    size_t memory_len,
                                    uint32_t max_list_size,
                                    uint32_t backend,
                                    struct nrpolar_decoder **out);

// The NRPOLAR_BACKEND_* that a decoder uses. It is AUTO only for NULL.
uint32_t nrpolar_decoder_backend(const struct nrpolar_decoder *decoder);

// "auto", "portable", "avx2", "avx512" or "unknown". The string is static.
const char *nrpolar_backend_name(uint32_t backend);

// Decodes one frame of exactly the code's coded bits (but see NRPOLAR_FLAG_RECOVERED), and returns its
// verdict or an error.
//
// result may be NULL. So may options: the defaults, with the list cut to the decoder's maximum.
nrpolar_status nrpolar_decode_i8(struct nrpolar_decoder *decoder,
                                 const struct nrpolar_code *code,
                                 const struct nrpolar_options *options,
                                 const int8_t *llr,
                                 size_t llr_len,
                                 uint8_t *payload,
                                 size_t payload_len,
                                 struct nrpolar_result *result);

// As nrpolar_decode_i8.
nrpolar_status nrpolar_decode_i16(struct nrpolar_decoder *decoder,
                                  const struct nrpolar_code *code,
                                  const struct nrpolar_options *options,
                                  const int16_t *llr,
                                  size_t llr_len,
                                  uint8_t *payload,
                                  size_t payload_len,
                                  struct nrpolar_result *result);

// As nrpolar_decode_i8. NaN counts as 0, and an infinity as very sure.
nrpolar_status nrpolar_decode_f32(struct nrpolar_decoder *decoder,
                                  const struct nrpolar_code *code,
                                  const struct nrpolar_options *options,
                                  const float *llr,
                                  size_t llr_len,
                                  uint8_t *payload,
                                  size_t payload_len,
                                  struct nrpolar_result *result);

// Decodes any number of frames of one code, several to a register. Each gets the very payload and
// result that a call of its own would give.
//
// llrs, payloads and results have an entry for each frame; llr_len and payload_len are those of one.
// The inputs may overlap, as PDCCH candidates do. Returns NRPOLAR_OK, with each frame's verdict in
// results, or an error, before writing anything. Zero frames is no error, even with NULL arrays.
nrpolar_status nrpolar_decode_batch_i8(struct nrpolar_decoder *decoder,
                                       const struct nrpolar_code *code,
                                       const struct nrpolar_options *options,
                                       size_t frames,
                                       const int8_t *const *llrs,
                                       size_t llr_len,
                                       uint8_t *const *payloads,
                                       size_t payload_len,
                                       struct nrpolar_result *results);

// As nrpolar_decode_batch_i8.
nrpolar_status nrpolar_decode_batch_i16(struct nrpolar_decoder *decoder,
                                        const struct nrpolar_code *code,
                                        const struct nrpolar_options *options,
                                        size_t frames,
                                        const int16_t *const *llrs,
                                        size_t llr_len,
                                        uint8_t *const *payloads,
                                        size_t payload_len,
                                        struct nrpolar_result *results);

// As nrpolar_decode_batch_i8. NaN counts as 0, and an infinity as very sure.
nrpolar_status nrpolar_decode_batch_f32(struct nrpolar_decoder *decoder,
                                        const struct nrpolar_code *code,
                                        const struct nrpolar_options *options,
                                        size_t frames,
                                        const float *const *llrs,
                                        size_t llr_len,
                                        uint8_t *const *payloads,
                                        size_t payload_len,
                                        struct nrpolar_result *results);

// Takes the Gold sequence of TS 38.211, 5.2.1, off the LLRs, in place, from its bit offset on. c_init
// is below 2^31. An LLR is negated where the sequence has a 1, and there -128 becomes 127. Any offset
// is quick to reach.
nrpolar_status nrpolar_descramble_i8(uint32_t c_init, uint32_t offset, int8_t *llr, size_t llr_len);

// As nrpolar_descramble_i8. Where -32768 is negated, it becomes 32767.
nrpolar_status nrpolar_descramble_i16(uint32_t c_init, uint32_t offset, int16_t *llr, size_t llr_len);

// As nrpolar_descramble_i8. Only the sign bit of a float changes.
nrpolar_status nrpolar_descramble_f32(uint32_t c_init, uint32_t offset, float *llr, size_t llr_len);

// Adds the Gold sequence of TS 38.211, 5.2.1, to bit_count bits, in place, from its bit offset on. c_init
// is below 2^31. Of the flags, only NRPOLAR_FLAG_UNPACKED matters. Padding bits are left as they are.
nrpolar_status nrpolar_scramble(uint32_t c_init,
                                uint32_t offset,
                                uint32_t flags,
                                uint8_t *bits,
                                size_t bit_count);

// Descrambles and reads the 32 bits that a BCH decode gave. cell_id is the physical cell identity,
// and max_blocks is L_max: 4, 8 or 64, or with shared spectrum 10 or 20. Of the flags, only
// NRPOLAR_FLAG_UNPACKED matters. If L_max is 20, the bits can spell a block index of 24, which no cell
// sends. That gives NRPOLAR_ERROR_BCH_FIELD: treat the frame as one that did not decode.
nrpolar_status nrpolar_bch_unpack(uint32_t cell_id,
                                  uint32_t max_blocks,
                                  uint32_t flags,
                                  const uint8_t *payload,
                                  size_t payload_len,
                                  struct nrpolar_bch_payload *fields);

// The reverse of nrpolar_bch_unpack: makes the 32 bits for a BCH encode.
nrpolar_status nrpolar_bch_pack(uint32_t cell_id,
                                uint32_t max_blocks,
                                uint32_t flags,
                                const struct nrpolar_bch_payload *fields,
                                uint8_t *payload,
                                size_t payload_len);

// Gives one frame's final list, for a check of the caller's own: distinct paths, best first.
//
// payloads and results have list_size entries (with NULL options, 8 or the decoder's maximum if that is
// less), and count says how many were filled: none for silence, or under CR if no path is left. Every
// path has its payload, metric, mismatch and false_alarm, whatever its status. Two paths may differ in their CRC
// bits alone, so the crc of a refused path holds those bits, with no mask taken off. The search takes no
// shortcut and does not stop early, so NRPOLAR_FLAG_ADAPTIVE and NRPOLAR_FLAG_CK_CURRENT_BIT change
// nothing. Returns NRPOLAR_OK, or an error, before writing anything. UCI in two blocks has two lists,
// and is an error.
nrpolar_status nrpolar_decode_list_i8(struct nrpolar_decoder *decoder,
                                      const struct nrpolar_code *code,
                                      const struct nrpolar_options *options,
                                      const int8_t *llr,
                                      size_t llr_len,
                                      uint8_t *const *payloads,
                                      size_t payload_len,
                                      struct nrpolar_result *results,
                                      size_t *count);

// As nrpolar_decode_list_i8.
nrpolar_status nrpolar_decode_list_i16(struct nrpolar_decoder *decoder,
                                       const struct nrpolar_code *code,
                                       const struct nrpolar_options *options,
                                       const int16_t *llr,
                                       size_t llr_len,
                                       uint8_t *const *payloads,
                                       size_t payload_len,
                                       struct nrpolar_result *results,
                                       size_t *count);

// As nrpolar_decode_list_i8. NaN counts as 0, and an infinity as very sure.
nrpolar_status nrpolar_decode_list_f32(struct nrpolar_decoder *decoder,
                                       const struct nrpolar_code *code,
                                       const struct nrpolar_options *options,
                                       const float *llr,
                                       size_t llr_len,
                                       uint8_t *const *payloads,
                                       size_t payload_len,
                                       struct nrpolar_result *results,
                                       size_t *count);

// Decodes 1 to 16 receptions of one SS/PBCH block, here called bursts, together, though their radio
// frames' numbers differ and are unknown, and returns the verdict or an error. Twice the bursts gain 3
// dB.
//
// Each burst has 864 LLRs, without the scrambling of TS 38.211, 7.3.3.1, and all share one scale. All
// come from the same place in the same half frame (TS 38.213, 4.1). In shared spectrum one block is sent
// at several places, and a mix of them can give the wrong block_index.
//
// frame_offsets[i] is how many radio frames burst i came after the first, so it starts with 0. Any
// spacing works, also across the 80 ms boundary and the wrap at 1024. fields gets the first burst's
// contents, or zeros without a message. options and result may be NULL.
//
// The call decodes the sum of the bursts under the likely guesses at the frame number, until one passes.
// There are 22 guesses for offsets 0, 2, 4, 6, and at most 512. The limit on false alarms holds for the whole
// call, and false_alarm is multiplied by their number. Known bits and crc are those of the first burst's 32 bits,
// as nrpolar_bch_pack would give them. NRPOLAR_ERROR_COMBINING_OPTION names the options that do not
// apply.
nrpolar_status nrpolar_bch_combine_i8(struct nrpolar_decoder *decoder,
                                      const struct nrpolar_options *options,
                                      uint32_t cell_id,
                                      uint32_t max_blocks,
                                      size_t bursts,
                                      const int8_t *const *llrs,
                                      size_t llr_len,
                                      const uint16_t *frame_offsets,
                                      struct nrpolar_bch_payload *fields,
                                      struct nrpolar_result *result);

// As nrpolar_bch_combine_i8.
nrpolar_status nrpolar_bch_combine_i16(struct nrpolar_decoder *decoder,
                                       const struct nrpolar_options *options,
                                       uint32_t cell_id,
                                       uint32_t max_blocks,
                                       size_t bursts,
                                       const int16_t *const *llrs,
                                       size_t llr_len,
                                       const uint16_t *frame_offsets,
                                       struct nrpolar_bch_payload *fields,
                                       struct nrpolar_result *result);

// As nrpolar_bch_combine_i8. NaN counts as 0, and an infinity as very sure.
nrpolar_status nrpolar_bch_combine_f32(struct nrpolar_decoder *decoder,
                                       const struct nrpolar_options *options,
                                       uint32_t cell_id,
                                       uint32_t max_blocks,
                                       size_t bursts,
                                       const float *const *llrs,
                                       size_t llr_len,
                                       const uint16_t *frame_offsets,
                                       struct nrpolar_bch_payload *fields,
                                       struct nrpolar_result *result);

// Searches a slot: descrambles each candidate, tries its sizes for its own RNTIs, and gives each
// transmission once, at its own level and size. Returns NRPOLAR_OK, or an error, before writing anything.
//
// candidates, llrs and hits have count entries. llrs[i] has 108 x level LLRs in the order of sending,
// without the DM-RS. They may overlap, and are not written. found says how many hits were filled, in the
// order of their candidates; the entries after those may have been used as working room. Zero candidates
// is no error, even with NULL arrays. A cache of any size works, but one with less room than sizes x
// levels codes costs time. The search takes its codes from it, and so can evict those of
// nrpolar_cache_get.
//
// A candidate gives at most one hit. It gives none if another of its sizes holds a clearly better codeword
// for any RNTI, unless NRPOLAR_FLAG_CRC_ONLY is set. A linked pair gives at most one too: the search decodes
// the sum of its descrambled LLRs, which share one scale, and if that fails each alone.
//
// Hits on overlapping CCEs with the same coreset and c_init are one transmission, and the best explanation
// is kept. Two are both kept, and marked ambiguous, only if a DCI of level 16 fills just its first 8 CCEs,
// or if they fit well and come from different LLRs, as when two CORESETs have one label. Neither the hits
// nor their flags depend on the candidates' order.
//
// options may be NULL. The limit on false alarms holds for each size of each candidate or linked pair, so a
// slot passes noise up to that many times as often.
// Its rnti and rntis, and NRPOLAR_FLAG_CK_CURRENT_BIT, are ignored.
// Known bits and NRPOLAR_FLAG_RECOVERED are NRPOLAR_ERROR_SEARCH_OPTION.
nrpolar_status nrpolar_pdcch_search_i8(struct nrpolar_decoder *decoder,
                                       struct nrpolar_cache *cache,
                                       const struct nrpolar_options *options,
                                       size_t count,
                                       const struct nrpolar_pdcch_candidate *candidates,
                                       const int8_t *const *llrs,
                                       struct nrpolar_pdcch_hit *hits,
                                       size_t *found);

// As nrpolar_pdcch_search_i8.
nrpolar_status nrpolar_pdcch_search_i16(struct nrpolar_decoder *decoder,
                                        struct nrpolar_cache *cache,
                                        const struct nrpolar_options *options,
                                        size_t count,
                                        const struct nrpolar_pdcch_candidate *candidates,
                                        const int16_t *const *llrs,
                                        struct nrpolar_pdcch_hit *hits,
                                        size_t *found);

// As nrpolar_pdcch_search_i8. NaN counts as 0, and an infinity as very sure.
nrpolar_status nrpolar_pdcch_search_f32(struct nrpolar_decoder *decoder,
                                        struct nrpolar_cache *cache,
                                        const struct nrpolar_options *options,
                                        size_t count,
                                        const struct nrpolar_pdcch_candidate *candidates,
                                        const float *const *llrs,
                                        struct nrpolar_pdcch_hit *hits,
                                        size_t *found);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* NRPOLAR_H */
