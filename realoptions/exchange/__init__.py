"""Other tools' formats, read and written: SilverDecisions, networkx graphs and their files."""
