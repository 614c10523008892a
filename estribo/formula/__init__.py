"""A rule's formula as text or LaTeX, the walk that every notation shares, and its expansion and algebra."""
