"""Links each name in a formula to the block that holds it, and orders the rules by their dependencies."""
