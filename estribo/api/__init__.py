"""The Python interface: design, evaluate, Result and Value."""
