/* Every call except tcon_set_mode. Build details come from tcon.h, so this file never changes. */
#include "tcon_fields.h"

struct strength {
    uint64_t budget, pull;
    uint32_t clip_limit, dwell_frames;
};

struct table {
    uint32_t offset, entries, largest;
};

uint32_t tcon_mmio_read(void *base, uint32_t offset)
{
    return ((volatile uint32_t *)base)[offset / 4];
}

void tcon_mmio_write(void *base, uint32_t offset, uint32_t word)
{
    ((volatile uint32_t *)base)[offset / 4] = word;
}

static uint32_t read_word(const struct tcon *tcon, uint32_t offset)
{
    return tcon->bus.read32(tcon->bus.context, offset);
}

static void write_word(const struct tcon *tcon, uint32_t offset, uint32_t word)
{
    tcon->bus.write32(tcon->bus.context, offset, word);
}

static int is_booting(const struct tcon *tcon)
{
    return get_field(tcon, FIELD(STATUS, BOOTING)) != 0;
}

static enum tcon_result stage(const struct tcon *tcon, uint32_t offset, uint32_t mask, uint32_t low,
                              uint32_t value)
{
    if (is_busy(tcon))
        return TCON_BUSY;
    put_field(tcon, offset, mask, low, value);
    return TCON_OK;
}

static enum tcon_result write_now(const struct tcon *tcon, uint32_t offset, uint32_t word)
{
    if (is_booting(tcon))
        return TCON_BUSY;
    write_word(tcon, offset, word);
    return TCON_OK;
}

enum tcon_result tcon_probe(struct tcon *tcon, const struct tcon_bus *bus)
{
    static const struct tcon_rates built = TCON_BUILD_RATES;

    if (!bus->read32 || !bus->write32)
        return TCON_INVALID;
    tcon->bus = *bus;
    tcon->rates = built;
    if (get_field(tcon, FIELD(VERSION, MAJOR)) != TCON__VERSION__MAJOR_reset
        || get_field(tcon, FIELD(BLOCKS, BUILT)) != TCON__BLOCKS__BUILT_reset
        || get_field(tcon, FIELD(BLOCKS, LINKS)) != TCON__BLOCKS__LINKS_reset)
        return TCON_NOT_FOUND;
    return TCON_OK;
}

enum tcon_result tcon_wait(const struct tcon *tcon, uint32_t polls)
{
    while (polls--)
        if (!is_busy(tcon))
            return TCON_OK;
    return TCON_BUSY;
}

enum tcon_result tcon_set_pattern(const struct tcon *tcon, enum tcon_pattern pattern)
{
    if ((uint32_t)pattern >= TCON_PATTERN_COUNT)
        return TCON_INVALID;
    return stage(tcon, FIELD(SOURCE, PATTERN), (uint32_t)pattern);
}

enum tcon_result tcon_set_brightness(const struct tcon *tcon, uint32_t brightness)
{
    if (brightness > 255)
        return TCON_INVALID;
    return stage(tcon, FIELD(BACKLIGHT, BRIGHTNESS), brightness);
}

enum tcon_result tcon_set_policy(const struct tcon *tcon, enum tcon_policy policy,
                                 enum tcon_compensation compensation)
{
    static const uint32_t compensations_of[] = TCON_BUILD_COMPENSATIONS;

    if ((uint32_t)policy >= TCON_POLICY_COUNT || (uint32_t)compensation >= TCON_COMPENSATION_COUNT)
        return TCON_INVALID;
    if (!(compensations_of[policy] >> compensation & 1))
        return TCON_NOT_BUILT;
    if (is_busy(tcon))
        return TCON_BUSY;
#ifdef TCON__BACKLIGHT__POLICY_bm
    put_field(tcon, FIELD(BACKLIGHT, POLICY), (uint32_t)policy);
#endif
#ifdef TCON__BACKLIGHT__COMPENSATION_bm
    put_field(tcon, FIELD(BACKLIGHT, COMPENSATION), (uint32_t)compensation);
#endif
    return TCON_OK;
}

static void stage_strength(struct tcon *tcon, const struct strength *strength)
{
    tcon->rates.budget = strength->budget;
    tcon->rates.pull = strength->pull;
#ifdef TCON__BUDGET_LOW_offset
    uint32_t width = get_field(tcon, FIELD(SIZE, ACTIVE)) * TCON__BLOCKS__LINKS_reset;
    uint32_t height = get_field(tcon, FIELD(SIZE, LINES));
#ifdef TCON__ZONE_SOLVER_offset
    /* Zones exclude the padding in a line's last clock, which only the step register reveals. */
    uint32_t step = get_field(tcon, FIELD(ZONE_ACROSS, STEP));
    for (uint32_t padding = 1; padding < TCON__BLOCKS__LINKS_reset && width > 1; padding++)
        width -= zone_step(1, TCON_BUILD_ZONE_COLUMNS, width - 1) <= step;
    put_field(tcon, FIELD(ZONE_SOLVER, PRICE), zone_price(&tcon->rates, width * height));
#endif
    uint64_t budget = frame_budget(&tcon->rates, width * height);
    put_field(tcon, FIELD(BUDGET_LOW, BITS), (uint32_t)budget);
    put_field(tcon, FIELD(BUDGET_HIGH, BITS), (uint32_t)(budget >> TCON__BUDGET_LOW__BITS_bw));
#endif
#ifdef TCON__DIMMING__CLIP_LIMIT_bm
    put_field(tcon, FIELD(DIMMING, CLIP_LIMIT), strength->clip_limit);
#endif
#ifdef TCON__DIMMING__DWELL_FRAMES_bm
    put_field(tcon, FIELD(DIMMING, DWELL_FRAMES), strength->dwell_frames);
#endif
}

enum tcon_result tcon_set_strength(struct tcon *tcon, uint32_t level)
{
    static const struct strength from_level_1[] = TCON_BUILD_STRENGTHS;
    uint32_t policy = TCON_POLICY_OFF, compensation = TCON_BUILD_COMPENSATION;
    enum tcon_result result;

    if (level > COUNT_OF(from_level_1))
        return TCON_INVALID;
#ifdef TCON__BACKLIGHT__POLICY_bm
    policy = get_field(tcon, FIELD(BACKLIGHT, POLICY));
#endif
#ifdef TCON__BACKLIGHT__COMPENSATION_bm
    compensation = get_field(tcon, FIELD(BACKLIGHT, COMPENSATION));
#endif
    if (level == 0) {
        policy = TCON_POLICY_OFF;
    } else if (policy == TCON_POLICY_OFF) {
        policy = TCON_POLICY_QUALITY;
        if (compensation == TCON_COMPENSATION_NONE)
            compensation = TCON_COMPENSATION_CHANNEL;
    }
    result = tcon_set_policy(tcon, (enum tcon_policy)policy, (enum tcon_compensation)compensation);
    if (result == TCON_OK && level > 0)
        stage_strength(tcon, &from_level_1[level - 1]);
    return result;
}

enum tcon_result tcon_set_frame_buffer(const struct tcon *tcon, int is_on)
{
#ifdef TCON__BUFFER_offset
    return stage(tcon, FIELD(BUFFER, ENABLE), is_on != 0);
#else
    (void)tcon;
    return is_on ? TCON_NOT_BUILT : TCON_OK;
#endif
}

enum tcon_result tcon_load_table(const struct tcon *tcon, enum tcon_table table,
                                 const uint32_t *entries, uint32_t count)
{
    static const struct table tables[] = TCON_BUILD_TABLES;
    const struct table *found = tables;

    while (found->entries && found->offset != (uint32_t)table)
        found++;
    if (!found->entries)
        return TCON_NOT_BUILT;
    if (!entries || count != found->entries)
        return TCON_INVALID;
    for (uint32_t n = 0; n < count; n++)
        if (entries[n] > found->largest)
            return TCON_INVALID;
    if (is_busy(tcon))
        return TCON_BUSY;
    for (uint32_t n = 0; n < count; n++)
        write_word(tcon, found->offset + 4 * n, entries[n]);
    return TCON_OK;
}

enum tcon_result tcon_commit(const struct tcon *tcon)
{
    return write_now(tcon, TCON__CONTROL_offset, TCON__CONTROL__COMMIT_bm);
}

enum tcon_result tcon_set_backlight(const struct tcon *tcon, int is_on)
{
    return write_now(tcon, TCON__OVERRIDE_offset, is_on ? 0u : TCON__OVERRIDE__BACKLIGHT_OFF_bm);
}

enum tcon_result tcon_set_power(const struct tcon *tcon, int is_on)
{
    if (!(TCON__BLOCKS__BUILT_reset & TCON_BLOCK_POWER))
        return TCON_NOT_BUILT;
    if (!tcon->bus.drive_power_on)
        return TCON_INVALID;
    tcon->bus.drive_power_on(tcon->bus.context, is_on != 0);
    return TCON_OK;
}

enum tcon_result tcon_set_interrupts(const struct tcon *tcon, uint32_t errors)
{
    return write_now(tcon, TCON__INTERRUPT_offset, errors & TCON__INTERRUPT__ENABLE_bm);
}

uint32_t tcon_read_status(const struct tcon *tcon)
{
    return read_word(tcon, TCON__STATUS_offset);
}

uint32_t tcon_take_errors(const struct tcon *tcon)
{
    uint32_t errors = read_word(tcon, TCON__ERRORS_offset);

    if (errors)
        (void)write_now(tcon, TCON__ERRORS_offset, errors);
    return errors;
}
