"""A count of defects is drawn as a count of nonconforming items is."""

from asplan_gui.ui.charts.families.attributes import AttributesCharts

CHARTS = AttributesCharts()
