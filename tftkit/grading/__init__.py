"""From a pile of uploads to marks and feedback, with nbgrader as the engine. Start reading at `run`."""
