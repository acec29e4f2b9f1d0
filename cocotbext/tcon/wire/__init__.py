"""Protocol encoders and decoders. They need no simulator, and accept any time unit."""
