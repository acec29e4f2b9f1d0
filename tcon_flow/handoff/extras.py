"""The optional parts of a hand-off."""

from dataclasses import dataclass
from typing import Any, TypeAlias

from tcon_flow.handoff.licence import Licence
from tcon_flow.handoff.verification import Verification

Figures: TypeAlias = dict[str, Any]  # as the manifest holds them


@dataclass(frozen=True)
class Extras:
    verification: Verification | None = None
    figures: Figures | None = None
    licence: Licence | None = None

    @property
    def files(self) -> dict[str, str | bytes]:
        files: dict[str, str | bytes] = dict(self.verification.files if self.verification else {})
        return files | ({self.licence.name: self.licence.content} if self.licence else {})
