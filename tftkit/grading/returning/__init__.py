"""Write the marks and the feedback, and take them back to Moodle or Canvas."""
