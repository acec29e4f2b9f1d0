"""Lay a settings file and `--set` over a profile, and check the whole once."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import Field, fields
from pathlib import Path
from typing import Any

from tcon_spec.errors import InputError
from tcon_spec.loading.stored import FROM_FILES
from tcon_spec.loading.strength import (
    STRENGTH_FIELD,
    STRENGTH_KEY,
    is_stored,
    with_strength_spelt_out,
)
from tcon_spec.loading.unbuilt import unbuilt_notes
from tcon_spec.loading.video import add_mode
from tcon_spec.migrations import implied_settings
from tcon_spec.names import choose_name, find_name, nearest_name
from tcon_spec.profiles import DEFAULT_PROFILE, PROFILES
from tcon_spec.readers.settings_file import read_document
from tcon_spec.readers.text import locate
from tcon_spec.readers.timings import Mode, property_name, read_mode, timing_to_table
from tcon_spec.readers.values import coerce, is_word, unquoted
from tcon_spec.settings import Settings

_KEYS: dict[str, Field[Any]] = {
    f"{section.name}.{key.name}": key
    for section in fields(Settings)
    for key in fields(getattr(Settings(), section.name))
} | {STRENGTH_KEY: STRENGTH_FIELD}
_SECTIONS = [section.name for section in fields(Settings)]
_TIMING = "video.timing"


def load_settings(
    profile: str | None = None,
    config: Path | str | Sequence[Path] | None = None,
    overrides: Iterable[str] = (),
    base: Settings | None = None,
    notes: list[str] | None = None,
    defaults: Mapping[str, Any] | None = None,
    other_tables: Iterable[str] = (),
) -> Settings:
    """A profile, then each file, then each `section.key=value`; the later wins.

    With no profile named here or in a file, `base` is the start, or else the default profile.
    `defaults` replaces values of that start, by `section.key`.
    `other_tables` names the tables of a file that hold no settings.
    What a user should hear about, such as noise smoothed out of a curve, is added to `notes`.
    """
    files = [Path(config)] if isinstance(config, Path | str) else config or []
    documents = [(read_document(file), file) for file in files]
    notes = [] if notes is None else notes
    for document, file in documents:
        for table in other_tables:
            document.pop(table, None)
        if not document:
            notes.append(f"{file}: there are no settings in it")
        if (named := document.pop("profile", None)) is not None:
            try:
                base = PROFILES[choose_name(str(named), PROFILES, "profile")]
            except InputError as error:
                raise _refusal(file, str(error)) from None
    if profile is not None:
        base = PROFILES[choose_name(profile, PROFILES, "profile")]
    base = base or PROFILES[DEFAULT_PROFILE]
    layers = _Layers(base.with_values(defaults or {}), notes)
    for document, file in documents:
        layers.add_document(document, file)
    for override in overrides:
        key, equals, value = override.partition("=")
        if not equals:
            raise InputError(f"--set {override}: write it as section.key=value")
        layers.add(key.strip(), value, None)
    return layers.settings()


def settings_from_dict(stored: Mapping[str, Any]) -> Settings:
    """The reverse of `settings_to_dict`. A key that an older release lacked has its default."""
    layers = _Layers(Settings(), [])
    layers.add_document(stored, None)
    return layers.settings()


def read_stored_settings(path: Path) -> Settings:
    """The settings in a settings.json or a result.json."""
    return load_settings(config=path, base=Settings())


class _Layers:
    def __init__(self, base: Settings, notes: list[str]) -> None:
        self._base = base
        self._notes = notes
        self._given: dict[str, tuple[Any, Path | None]] = {}  # the value, and its file
        self._stored: set[str] = set()  # the keys whose values nobody chose one by one
        self._under_strength: set[str] = set()  # those of them that came before a strength
        self._timing_changes: dict[str, Any] = {}

    def add_document(self, document: Mapping[str, Any], file: Path | None) -> None:
        try:
            implied = implied_settings(document)
        except InputError as error:
            raise _refusal(file, str(error)) from None
        for key, value in implied.items():  # whatever lies underneath
            self.add(key, value, file, stored=True)
        for section, table in document.items():
            if isinstance(table, Mapping):
                if not table and not find_name(section, _SECTIONS):
                    raise _refusal(file, _unknown(section))
                for key, value in table.items():
                    self.add(f"{section}.{key}", value, file, is_stored(document))
            elif section != "version":
                self.add(section, table, file)

    def add(self, typed: str, value: Any, file: Path | None, stored: bool = False) -> None:
        head, _, timing_property = typed.rpartition(".")
        if find_name(head, [_TIMING]):
            try:
                self._timing_changes[property_name(timing_property)] = value
            except InputError as error:
                raise _refusal(file, f"{_TIMING}: {error}") from None
            return
        key = find_name(typed, _KEYS)
        if key is None:
            raise _refusal(file, _unknown(typed))
        if key == _TIMING:
            self._timing_changes.clear()
        self._given[key] = value, file
        self._stored = self._stored | {key} if stored else self._stored - {key}
        self._under_strength = self._stored if key == STRENGTH_KEY else self._under_strength - {key}

    def settings(self) -> Settings:
        sections: dict[str, dict[str, Any]] = {}
        for key in self._given:
            if key != _TIMING:
                section, name = key.split(".")
                sections.setdefault(section, {})[name] = self._value(key)
        if _TIMING in self._given or self._timing_changes:
            self._add_timing(sections)
        self._check_thresholds(sections.get("backlight", {}))
        try:
            sections["backlight"] = with_strength_spelt_out(
                sections.get("backlight", {}),
                self._base.backlight,
                sections.get("zones", {}).get("enabled", self._base.zones.enabled),
                self._under_strength,
                self._notes,
            )
            settings = self._base.changed(**sections)
        except InputError as error:
            _, file = self._given.get(str(error).partition(":")[0], (None, None))
            raise _refusal(file, str(error)) from None
        # Stored settings list every key, whether or not anyone chose it.
        chosen = [key for key in self._given if key not in self._stored]
        self._notes += unbuilt_notes(chosen, settings)
        return settings

    def _value(self, key: str) -> Any:
        value, file = self._given[key]
        folder = file.parent if file else Path()
        try:
            if key.endswith(FROM_FILES) and isinstance(value, str):
                return self._curve(key, value, folder)
            value = coerce(value, _KEYS[key].type)
            if isinstance(value, str) and "choices" in _KEYS[key].metadata:
                return choose_name(value, _KEYS[key].metadata["choices"], "value")
            return value
        except InputError as error:
            raise _refusal(file, f"{key}: {str(error).removeprefix(f'{key}: ')}") from None

    def _curve(self, key: str, name: str, folder: Path) -> Any:
        if is_word(name, "none", "auto", ""):
            return None
        from tcon_spec.readers.curves import read_curve  # scipy is slow to import

        return read_curve(key, *locate(unquoted(name), folder), self._notes)

    def _add_timing(self, sections: dict[str, dict[str, Any]]) -> None:
        """Single values are laid on before any is checked, so that they can mend a file."""
        base = self._base.video
        value, file = self._given.get(_TIMING, (base.timing and timing_to_table(base.timing), None))
        try:
            mode = read_mode(value, file.parent if file else Path())
            if mode is None and not self._timing_changes:
                sections.setdefault("video", {})["timing"] = None
            else:
                add_mode(mode or Mode({}), self._timing_changes, sections, self._base, self._notes)
        except InputError as error:
            raise _refusal(file, f"{_TIMING}: {error}") from None

    def _check_thresholds(self, given: dict[str, Any]) -> None:
        """One threshold set alone may cross the other, which the user has never seen."""
        low = given.get("low_threshold", self._base.backlight.low_threshold)
        high = given.get("high_threshold", self._base.backlight.high_threshold)
        if 0 <= high < low <= 1 and ("low_threshold" in given) != ("high_threshold" in given):
            key, other = ("low", "high") if "low_threshold" in given else ("high", "low")
            raise _refusal(
                self._given[f"backlight.{key}_threshold"][1],
                f"backlight.{key}_threshold: the low threshold ({low:g}) would be above the high "
                f"one ({high:g}); set backlight.{other}_threshold too, for example to "
                f"{given[f'{key}_threshold']:g}",
            )


def _refusal(file: Path | None, cause: str) -> InputError:
    return InputError(f"{file}: {cause}" if file else cause)


def _unknown(typed: str) -> str:
    typed_section, _, name = typed.rpartition(".")
    section = find_name(typed_section or name, _SECTIONS)
    siblings = [key.split(".")[1] for key in _KEYS if key.startswith(f"{section}.")]
    elsewhere = [key for key in _KEYS if find_name(name, [key.split(".")[1]])]
    if elsewhere:
        nearest = nearest_name(typed, elsewhere) or elsewhere[0]
    elif typed_section and (sibling := nearest_name(name, siblings)):
        nearest = f"{section}.{sibling}"
    elif section:
        return f"unknown setting {typed}; [{section}] has {', '.join(siblings)}"
    elif not (nearest := nearest_name(typed, [*_KEYS, *_SECTIONS]) or ""):
        return f"unknown setting {typed}; the sections are {', '.join(_SECTIONS)}"
    return f"unknown setting {typed}; did you mean {nearest}?"
