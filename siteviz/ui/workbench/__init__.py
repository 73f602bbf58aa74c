"""The workbench for one's own site: the layer table, the methods side by side, and the site study."""

from siteviz.ui.workbench.site_figure import SIMULATED, motion_controls, site_chart, uploaded_motion

__all__ = ["SIMULATED", "motion_controls", "site_chart", "uploaded_motion"]
