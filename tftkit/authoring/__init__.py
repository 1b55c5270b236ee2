"""Making a course: release, handouts, rosters and staging. It needs a checkout, with its solutions/ folder."""
