"""The page that `fourpin sim --panel` serves."""

from fourpin.rig.panel.desk import Desk
from fourpin.rig.panel.web import serving

__all__ = ["Desk", "serving"]
