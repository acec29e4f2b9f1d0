/* Uses all that the 1.x driver documented, as firmware written for it would. */
#include "tcon_driver.h"
#include "tcon_tables.h"

static uint32_t read32(void *context, uint32_t offset) { return tcon_mmio_read(context, offset); }
static void write32(void *context, uint32_t offset, uint32_t word) { tcon_mmio_write(context, offset, word); }
static void power(void *context, int level) { (void)context; (void)level; }

static int show(const struct tcon *tcon)
{
    const struct tcon_mode mode = {74250000, 1280, 110, 40, 220, 720, 5, 5, 20, 1, 1};
    uint32_t flags = (tcon_read_status(tcon) & TCON_STATUS_LOST) | (tcon_take_errors(tcon) & TCON_ERROR_LINE);

    return flags || tcon_wait(tcon, 1000) || tcon_set_mode(tcon, &mode) || tcon_set_brightness(tcon, 200)
           || tcon_set_pattern(tcon, TCON_PATTERN_BARS) || tcon_set_frame_buffer(tcon, 0)
           || tcon_set_policy(tcon, TCON_POLICY_QUALITY, TCON_COMPENSATION_CHANNEL)
           || tcon_load_table(tcon, TCON_TABLE_LIGHT, tcon_light_entries, TCON__LIGHT_entries)
           || tcon_commit(tcon) || tcon_set_backlight(tcon, 1) || tcon_set_power(tcon, 1)
           || tcon_set_interrupts(tcon, TCON_ERROR_LOST);
}

int start(void *base)
{
    const struct tcon_bus bus = {read32, write32, power, base};
    struct tcon tcon;

    if (tcon_probe(&tcon, &bus) == TCON_NOT_FOUND)
        return -1;
    tcon.rates.pwm_hz = 2000;
    tcon.rates.soe.width = TCON_AUTO;
    return tcon_set_strength(&tcon, 2) || show(&tcon);
}
