"""Reading what people type: expressions, the kinds of value that a setting holds, and misspelt names."""
