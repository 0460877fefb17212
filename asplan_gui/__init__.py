"""ASPlan: exact acceptance sampling by variables.

The stable interfaces are the command line, its JSON and the plan file. Every module of this
package is internal; `__version__` is its only public name.
"""

__all__ = ["__version__"]
__version__ = "0.1.0"
