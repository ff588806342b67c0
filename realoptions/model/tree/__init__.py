"""Tree files: any tree of decisions and chances, written out node by node."""
