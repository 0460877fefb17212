"""Every sentence about plans and verdicts, made from the core's figures and reason codes."""
