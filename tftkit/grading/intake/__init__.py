"""Find the uploads, and tell who sent each one."""
