"""What a student does outside the notebooks: open them, see their progress, hand them in."""
