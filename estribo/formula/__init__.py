"""A rule's formula as text, LaTeX or MathML, and its expansion and algebra."""
