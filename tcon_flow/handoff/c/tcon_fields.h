/* Private to the driver's sources. Applications do not include it. */
#ifndef TCON_FIELDS_H
#define TCON_FIELDS_H

#include "tcon_build.h"
#include "tcon_driver.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* The three arguments that name a field. */
#define FIELD(reg, name) \
    TCON__##reg##_offset, TCON__##reg##__##name##_bm, TCON__##reg##__##name##_bp

static inline uint32_t get_field(const struct tcon *tcon, uint32_t offset, uint32_t mask,
                                 uint32_t low)
{
    return (tcon->bus.read32(tcon->bus.context, offset) & mask) >> low;
}

static inline void put_field(const struct tcon *tcon, uint32_t offset, uint32_t mask, uint32_t low,
                             uint32_t value)
{
    uint32_t word = tcon->bus.read32(tcon->bus.context, offset);
    tcon->bus.write32(tcon->bus.context, offset, (word & ~mask) | (value << low & mask));
}

/* Whether a write would be refused, or would join a commit that is already pending. */
static inline int is_busy(const struct tcon *tcon)
{
    return get_field(tcon, FIELD(STATUS, BOOTING)) || get_field(tcon, FIELD(CONTROL, COMMIT));
}

/* The squared error allowed in a frame. */
static inline uint64_t frame_budget(const struct tcon_rates *rates, uint32_t pixels)
{
    return (rates->budget >> 32) * pixels + ((rates->budget & 0xFFFFFFFFu) * pixels >> 32);
}

#ifdef TCON__ZONE_SOLVER_offset
/* Converts pixels along one side to LED pitches. */
static inline uint64_t zone_step(uint32_t pixels, uint32_t leds, uint32_t side)
{
    return (((uint64_t)pixels * leds << TCON_BUILD_ZONE_STEP_BITS) + side / 2) / side;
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
        mantissa >>= mantissa >> 32;
    }
    return (logarithm + 1) / 2;
}
#endif

#endif
