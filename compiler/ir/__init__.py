"""The compiler's data: terms, types and the compiled code. Every later pass reads these."""
