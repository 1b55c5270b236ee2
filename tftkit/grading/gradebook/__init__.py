"""The graded folder: its course, its gradebook and its records."""
