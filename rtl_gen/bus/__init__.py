"""APB, I2C, SPI and the registers."""
