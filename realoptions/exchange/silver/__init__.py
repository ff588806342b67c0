"""SilverDecisions files, read by translating them into tree files."""
