"""Settings as people write them: profiles, TOML files, `--set`, timings and measured curves."""

from tcon_spec.loading.layers import load_settings, read_stored_settings, settings_from_dict
from tcon_spec.loading.stored import settings_to_dict

__all__ = [
    "load_settings",
    "read_stored_settings",
    "settings_from_dict",
    "settings_to_dict",
]
