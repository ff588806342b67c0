"""The form that builds a plan: its fields, the model file that they make, and the way back from that file."""
