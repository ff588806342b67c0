"""networkx graphs, GraphML and node-link JSON."""
