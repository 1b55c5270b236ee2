"""Run the students' notebooks, each student in a sandbox."""
