"""Interactive figures for notebooks. With nobody at the notebook, each draws one static figure instead."""

from .i_min_explorer import explore_i_min
from .parameter_sliders import explore_parameters
from .station_panel import front_panel
from .upload import upload_files

__all__ = ["explore_i_min", "explore_parameters", "front_panel", "upload_files"]
