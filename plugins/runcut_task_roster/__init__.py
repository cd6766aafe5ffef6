"""The problem `task-roster`: tasks go to drivers over several weeks, by the two models of Nunes."""
