"""Starting runs, and following them through their files."""
