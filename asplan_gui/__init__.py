"""ASPlan: exact acceptance sampling by variables.

The public names are `__version__` and those of `asplan_gui.api`. Every other module is internal.
"""

from asplan_gui.core.errors import word_faults_with
from asplan_gui.text.faults import fault_text

__all__ = ["__version__"]
__version__ = "1.0.0"

word_faults_with(fault_text)
