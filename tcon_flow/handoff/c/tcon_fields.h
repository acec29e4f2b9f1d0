/* Private to the driver's sources. Applications do not include it. */
#ifndef TCON_FIELDS_H
#define TCON_FIELDS_H

#include "tcon_access.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* The three arguments that name a field. */
#define FIELD(reg, name) \
    TCON__##reg##_offset, TCON__##reg##__##name##_bm, TCON__##reg##__##name##_bp

static inline uint32_t get_field(struct tcon_call *call, uint32_t offset, uint32_t mask,
                                 uint32_t low)
{
    return (read_word(call, offset) & mask) >> low;
}

static inline void put_field(struct tcon_call *call, uint32_t offset, uint32_t mask, uint32_t low,
                             uint32_t value)
{
    store_word(call, offset, (read_word(call, offset) & ~mask) | (value << low & mask));
}

/* Begins a call that writes. The core refuses writes while it boots. */
static inline void begin_writing(struct tcon_call *call, const struct tcon *tcon)
{
    begin_call(call, tcon);
    require(call, !get_field(call, FIELD(STATUS, BOOTING)), TCON_BUSY);
}

/* Begins a call that writes shadow registers, which must not join a commit already pending. */
static inline void begin_staging(struct tcon_call *call, const struct tcon *tcon)
{
    begin_writing(call, tcon);
    require(call, !get_field(call, FIELD(CONTROL, COMMIT)), TCON_BUSY);
}

/* Long division, since 32-bit kernels lack the compiler's 64-bit helpers. The divisor is below 2^63. */
static inline uint64_t divide(uint64_t dividend, uint64_t divisor)
{
    uint64_t remainder = 0;

    for (int bit = 0; bit < 64; bit++) { /* the quotient shifts in as the dividend shifts out */
        remainder = remainder << 1 | dividend >> 63;
        dividend <<= 1;
        if (remainder >= divisor) {
            remainder -= divisor;
            dividend |= 1;
        }
    }
    return dividend;
}

static inline uint64_t ceil_div(uint64_t dividend, uint64_t divisor)
{
    return divide(dividend + divisor - 1, divisor);
}

#ifdef TCON__BUFFER_offset
/* The frame stores are contiguous, in whole pages, at four bytes a pixel. */
#define PAGE_BYTES 4096u

static inline uint32_t bank_pages(uint32_t bursts)
{
    uint32_t burst_bytes = TCON_BUILD_BURST_BEATS * 4 * TCON__BLOCKS__LINKS_reset;
    return (uint32_t)ceil_div((uint64_t)bursts * burst_bytes, PAGE_BYTES);
}

static inline int banks_fit(uint32_t first_page, uint32_t pages)
{
    return first_page + 3 * pages <= UINT32_C(1) << TCON__BANK0__PAGE_bw;
}
#endif

/* The squared error allowed in a frame. */
static inline uint64_t frame_budget(const struct tcon_rates *rates, uint32_t pixels)
{
    return (rates->budget >> 32) * pixels + ((rates->budget & 0xFFFFFFFFu) * pixels >> 32);
}

#ifdef TCON__ZONE_SOLVER_offset
/* Converts pixels along one side to LED pitches. */
static inline uint64_t zone_step(uint32_t pixels, uint32_t leds, uint32_t side)
{
    return divide(((uint64_t)pixels * leds << TCON_BUILD_ZONE_STEP_BITS) + side / 2, side);
}

/* Log2 of the whole picture's gradient, in sixteenths. */
static inline uint32_t zone_price(const struct tcon_rates *rates, uint32_t pixels)
{
    uint64_t mantissa = rates->pull * pixels << 3; /* from 1 to 2, times 2^31 */
    uint32_t logarithm = 0;

    if (mantissa >> 31 == 0)
        return 0;
    for (; mantissa >> 32; mantissa >>= 1)
        logarithm++;
    for (int bit = 0; bit < 5; bit++) { /* squaring doubles a logarithm */
        mantissa = mantissa * mantissa >> 31;
        logarithm = 2 * logarithm + (uint32_t)(mantissa >> 32);
        if (mantissa >> 32)
            mantissa >>= 1;
    }
    return (logarithm + 1) / 2;
}
#endif

#endif
