"""Interactive figures for notebooks. With nobody at the notebook, each draws one static figure instead."""

from .i_min_explorer import explore_i_min
from .parameter_sliders import explore_parameters
from .upload import upload_files

__all__ = ["explore_i_min", "explore_parameters", "upload_files"]
