"""Readings and surveys as the host holds them, whether pulled from a meter or read from a sheet."""

from dataclasses import dataclass, field
from typing import Any

from fourpin.ground.geometry import Layout

KINDS = (
    "sounding",
    "earthing",
    "profile",
    "grid",
    "square",
    "azimuthal",
    "soil-box",
    "fall-of-potential",
    "single",
)
FIELD_BOOK = ("project", "site", "operator", "direction", "elevation_m")


@dataclass
class Reading:
    """One four-electrode reading. None means not known, or for a value, refused."""

    layout: Layout
    rho_a_ohm_m: float | None = None
    resistance_ohm: float | None = None
    error_ohm: float | None = None  # one standard error of the resistance
    current_a: float | None = None
    voltage_v: float | None = None
    flags: list[str] = field(default_factory=list)
    status: str = ""  # "repeated" (a later one replaces it), "rejected" or "check"
    remark: str = ""
    # Where the array's centre stood on a profile or grid, and its bearing there.
    x_m: float | None = None
    y_m: float | None = None
    azimuth_deg: float | None = None
    row: int | None = None  # in the file it was read from, counted from 1
    # Only a meter's log has the rest.
    number: int | None = None
    step: int | None = None
    time_utc: str | None = None  # ISO 8601
    sp_v: float | None = None
    contact_ohm: float | None = None  # the whole A-B loop
    stacks: int | None = None
    pulse_s: float | None = None
    duration_s: float | None = None
    gain: int | None = None
    battery_v: float | None = None
    calibration: int | None = None  # its number; 0 is none
    calibration_factor: float | None = None  # already applied to the voltage and the resistance
    latitude_deg: float | None = None
    longitude_deg: float | None = None
    altitude_m: float | None = None

    @property
    def k_m(self) -> float | None:
        return self.layout.k_m

    @property
    def ab2_m(self) -> float | None:
        return self.layout.ab2_m

    @property
    def mn2_m(self) -> float | None:
        return self.layout.mn2_m

    @property
    def stands(self) -> bool:
        """It has a value, and the crew neither replaced nor set it aside."""
        return not self.status and (self.rho_a_ohm_m, self.resistance_ohm) != (None, None)


@dataclass
class Sounding:
    """One survey of any kind in KINDS."""

    name: str
    readings: list[Reading]
    kind: str = "sounding"
    unit: str = "m"  # "m" or "ft": what the crew's tape showed; stored values are always SI
    header: dict[str, str] = field(default_factory=dict)  # FIELD_BOOK, "meter", "survey", ...
    notes: list[str] = field(default_factory=list)  # how the file was understood
    meter_model: dict[str, Any] | None = None  # rho_ohm_m, thickness_m, rms_percent, ...
