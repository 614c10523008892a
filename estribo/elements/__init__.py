"""What any output needs of an element, as its pack describes it: summary, ranking, notes and schedule."""
